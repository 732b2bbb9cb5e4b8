namespace Microgrids.Host.Importers.Matlab;

internal enum TokenKind
{
    Number,
    Name,
    Text,
    Symbol,
    End,
}

/// <summary>The words of a MATLAB script, one at a time. Spaces are noted, because they separate the cells of a matrix.</summary>
internal sealed class Tokens
{
    private readonly string text;
    private readonly string path;
    private int next;

    public Tokens(string text, string path)
    {
        this.text = text;
        this.path = path;
        Advance();
    }

    public TokenKind Kind { get; private set; } = TokenKind.Symbol;

    public string Word { get; private set; } = "";

    public int Line { get; private set; } = 1;

    public bool SpaceBefore { get; private set; }

    public bool SpaceAfter => char.IsWhiteSpace(At(next));

    public bool AtStatementEnd => Kind == TokenKind.End || Word is ";" or "," or "\n";

    public InputException Problem(string message, int? line = null) => new($"{path}:{line ?? Line}: {message}");

    public InputException Unexpected() => Problem(
        $"{(Word is "" or "\n" ? "the end of the line" : Wording.Quote(Word))} is not understood here; "
        + "a case file may hold tables, and assignments with arithmetic");

    public string Take()
    {
        var word = Word;
        Advance();
        return word;
    }

    public string TakeName() => Kind == TokenKind.Name ? Take() : throw Unexpected();

    public bool Skip(string word)
    {
        if (Word != word)
            return false;
        Advance();
        return true;
    }

    public void Expect(string word)
    {
        if (!Skip(word))
            throw Unexpected();
    }

    private void Advance()
    {
        var followsValue = Kind is TokenKind.Name or TokenKind.Number || Word is ")" or "]" or "}" or "'";
        Line += Word == "\n" ? 1 : 0;
        var previousEnd = next;
        SkipBlanks();
        SpaceBefore = next > previousEnd;
        var start = next;
        Kind = Scan(followsValue && !SpaceBefore);
        Word = text[start..next];
    }

    private TokenKind Scan(bool quoteTransposes)
    {
        if (next == text.Length)
            return TokenKind.End;
        var first = text[next++];
        if (char.IsAsciiDigit(first) || (first == '.' && char.IsAsciiDigit(At(next))))
        {
            while (char.IsAsciiDigit(At(next)) || (At(next) == '.' && At(next + 1) is not ('*' or '/' or '^') && !Ahead("..."))
                || At(next) is 'e' or 'E' || (At(next) is '+' or '-' && At(next - 1) is 'e' or 'E'))
                next++;
            return TokenKind.Number;
        }
        if (char.IsAsciiLetter(first))
        {
            while (char.IsAsciiLetterOrDigit(At(next)) || At(next) == '_')
                next++;
            return TokenKind.Name;
        }
        if (first == '"' || (first == '\'' && !quoteTransposes))
        {
            // A doubled quote stands for itself.
            while (At(next) != first || At(next + 1) == first)
                next += At(next) is '\n' or '\0' ? throw Problem("this quote is never closed") : At(next) == first ? 2 : 1;
            next++;
            return TokenKind.Text;
        }
        next += first == '.' && At(next) is '*' or '/' or '^' ? 1 : 0;
        return TokenKind.Symbol;
    }

    private void SkipBlanks()
    {
        while (true)
        {
            if (At(next) != '\n' && char.IsWhiteSpace(At(next)))
                next++;
            else if (Ahead("%{") && CurrentLine() is "%{")
                SkipBlockComment();
            else if (At(next) is '%' or '#')
                next = LineEnd();
            else if (Ahead("..."))
                NextLine();
            else
                return;
        }
    }

    private void SkipBlockComment()
    {
        for (var depth = 1; depth > 0 && next < text.Length;)
        {
            NextLine();
            depth += CurrentLine() switch { "%{" => 1, "%}" => -1, _ => 0 };
        }
        next = LineEnd();
    }

    private void NextLine()
    {
        next = Math.Min(text.Length, LineEnd() + 1);
        Line++;
    }

    private int LineEnd() => text.IndexOf('\n', next) is >= 0 and var end ? end : text.Length;

    private ReadOnlySpan<char> CurrentLine() => text.AsSpan()[(text.AsSpan(0, next).LastIndexOf('\n') + 1)..LineEnd()].Trim();

    private bool Ahead(string word) => text.AsSpan(next).StartsWith(word);

    private char At(int index) => index < text.Length ? text[index] : '\0';
}
