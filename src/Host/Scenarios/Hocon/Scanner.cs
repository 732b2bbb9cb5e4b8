using System.Globalization;
using System.Text;
using Microgrids.Host.Importers;

namespace Microgrids.Host.Scenarios.Hocon;

/// <summary>Reads the words, quoted texts, comments and spaces of a HOCON text, and counts its lines.</summary>
internal sealed class Scanner(string text, SourcePosition start)
{
    private const string Reserved = "$\"{}[]:=,#`^?!@*&\\;“”„\0";
    private int next;

    public SourcePosition At { get; private set; } = start;

    /// <summary>The next letter, or \0 at the end.</summary>
    public char Next => Peek(0);

    public bool AtWord => !char.IsWhiteSpace(Next) && !Reserved.Contains(Next) && !AtComment;

    public bool AtComment => Next == '#' || Ahead("//");

    public char Peek(int ahead) => next + ahead < text.Length ? text[next + ahead] : '\0';

    public bool Ahead(string word) => text.AsSpan(next).StartsWith(word);

    public bool Skip(string word)
    {
        var found = Ahead(word);
        next += found ? word.Length : 0;
        return found;
    }

    public string Rest() => text[next..];

    public string Spaces()
    {
        var first = next;
        while (Next != '\n' && char.IsWhiteSpace(Next))
            next++;
        return text[first..next];
    }

    /// <summary>Passes spaces, comments and line ends, and says whether a line ended.</summary>
    public bool SkipBlankLines()
    {
        var lineEnded = false;
        for (Spaces(); AtComment || Next == '\n'; Spaces())
        {
            while (Next is not ('\n' or '\0'))
                next++;
            if (Skip("\n"))
                CountLines(1);
            lineEnded = true;
        }
        return lineEnded;
    }

    public string Word(bool stopAtDot)
    {
        var first = next;
        while (AtWord && !(stopAtDot && Next is '.' or '+'))
            next++;
        return text[first..next];
    }

    public string Quoted()
    {
        if (Skip("\"\"\""))
        {
            var end = text.IndexOf("\"\"\"", next, StringComparison.Ordinal);
            var raw = end >= 0 ? text[next..end] : throw At.Problem("this \"\"\" is never closed");
            next = end + 3;
            CountLines(raw.AsSpan().Count('\n'));
            return raw;
        }
        var quoted = new StringBuilder();
        for (next++; !Skip("\"");)
        {
            if (Next is '\n' or '\0')
                throw At.Problem("this quote is never closed");
            quoted.Append(Skip("\\") ? Escaped() : text[next++]);
        }
        // Half of a surrogate pair cannot be written to a file, so it becomes the replacement character here.
        return Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(quoted.ToString()));
    }

    public InputException Unexpected(string expected) => At.Problem(Next switch
    {
        '\0' or '\n' => $"expected {expected}, but the line ends",
        '“' or '”' or '„' => $"{Next} is a typographic quote; write \"",
        ';' => "settings are parted by commas or line ends, not by ;",
        '{' or '}' or '[' or ']' or ',' or '=' or '"' => $"expected {expected}, but found {Next}",
        _ => $"expected {expected}, but found {Wording.Quote([Next])}; put text with special signs in quotes",
    });

    private char Escaped()
    {
        if (Next == 'u' && next + 5 <= text.Length
            && ushort.TryParse(text.AsSpan(next + 1, 4), NumberStyles.AllowHexSpecifier, null, out var code))
        {
            next += 5;
            return (char)code;
        }
        var known = "\"\\/bfnrt".IndexOf(Next);
        if (known < 0)
            throw At.Problem("a backslash in quotes starts an escape; write / or \\\\ between folders");
        next++;
        return "\"\\/\b\f\n\r\t"[known];
    }

    private void CountLines(int count) => At = At.Line > 0 ? At with { Line = At.Line + count } : At;
}
