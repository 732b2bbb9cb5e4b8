using Microgrids.Host.Importers;

namespace Microgrids.Host.Scenarios.Hocon;

/// <summary>The grammar of one HOCON text. It stops at the first mistake, since what follows one cannot be trusted.</summary>
internal sealed class Parser(Scanner scanner, HoconReader reader)
{
    public ObjectNode Document(int depth)
    {
        scanner.SkipBlankLines();
        var root = Object(depth, braced: scanner.Next == '{');
        scanner.SkipBlankLines();
        return scanner.Next == '\0' ? root : throw scanner.Unexpected("the end of the file");
    }

    /// <summary>KEY=VALUE from a command line. A shell has taken the quotes off, so a plain value is all that follows the sign.</summary>
    public (List<string> Path, Node Value) Override(string text)
    {
        var path = Path();
        if (!scanner.Skip("="))
            throw scanner.At.Problem($"{Wording.Quote(text)} is not of the form KEY=VALUE");
        scanner.Spaces();
        if (scanner.Next is '{' or '[' or '"' or '$' or '\0')
        {
            var value = Value(path.Count);
            return scanner.Next == '\0' ? (path, value) : throw scanner.Unexpected("the end of the value");
        }
        return (path, new Scalar(scanner.At, scanner.Rest().Trim(), Quoted: false));
    }

    private ObjectNode Object(int depth, bool braced)
    {
        var node = new ObjectNode(scanner.At, []);
        if (braced)
            scanner.Skip("{");
        for (scanner.SkipBlankLines(); !(braced && scanner.Skip("}")); scanner.SkipBlankLines())
        {
            if (scanner.Next == '\0')
                return braced ? throw node.At.Problem("this { is never closed") : node;
            if (scanner.Next == '}')
                throw scanner.At.Problem("this } closes nothing");
            node.SetAll(Field(depth), reader.Warnings);
            if (AtCommaBetweenDigits())
                throw DecimalComma(scanner.At);
            var lineEnded = scanner.SkipBlankLines();
            if (!scanner.Skip(",") && !lineEnded && scanner.Next is not ('}' or '\0'))
                throw scanner.Unexpected("a comma or a new line after the value");
        }
        return node;
    }

    private ObjectNode Field(int depth)
    {
        var at = scanner.At;
        var path = Path();
        if (path is ["include"] && scanner.Next is not ('=' or ':' or '{'))
            return Include(depth);
        if (scanner.Ahead("+="))
            throw at.Problem("+= is not supported; write the whole list");
        var lineEnded = scanner.SkipBlankLines();
        if (scanner.Next != '{' && !scanner.Skip("=") && !scanner.Skip(":"))
        {
            throw lineEnded
                ? at.Problem($"{string.Join('.', path)} has no value")
                : scanner.Unexpected($"= or {{ after {string.Join('.', path)}");
        }
        if (scanner.SkipBlankLines() && scanner.AtWord)
            throw at.Problem($"{string.Join('.', path)} has no value");
        return ObjectNode.Nest(path, Value(depth + path.Count), at);
    }

    private ObjectNode Include(int depth)
    {
        var brackets = (scanner.Skip("required(") ? 1 : 0) + (scanner.Skip("file(") ? 1 : 0);
        var name = scanner.Next == '"' ? scanner.Quoted() : null;
        if (name is null || name.Contains("://", StringComparison.Ordinal) || !scanner.Skip(new string(')', brackets)))
            throw scanner.At.Problem("include reads local files only; write include \"other.conf\"");
        return reader.Include(name, scanner.At, depth + 1);
    }

    private List<string> Path()
    {
        var path = new List<string>();
        do
        {
            path.Add(
                scanner.Next == '"'
                    ? scanner.Quoted()
                    : scanner.Word(stopAtDot: true) is { Length: > 0 } word ? word : throw scanner.Unexpected("a key"));
            CheckDepth(path.Count);
        }
        while (scanner.Skip("."));
        scanner.Spaces();
        return path;
    }

    private Node Value(int depth)
    {
        CheckDepth(depth);
        var parts = new List<Node>();
        var spaces = "";
        while (Part(depth) is { } part)
        {
            reader.CountValue(part.At);
            if (spaces.Length > 0)
                parts.Add(new Scalar(part.At, spaces, Quoted: false));
            parts.Add(part);
            spaces = scanner.Spaces();
        }
        return parts switch { [] => throw scanner.Unexpected("a value"), [var only] => only, _ => new Concatenation(parts[0].At, parts) };
    }

    private Node? Part(int depth) => scanner.Next switch
    {
        '{' => Object(depth, braced: true),
        '[' => List(depth),
        '"' => new Scalar(scanner.At, scanner.Quoted(), Quoted: true),
        '$' when scanner.Skip("${") => Reference(),
        _ => scanner.AtWord ? new Scalar(scanner.At, scanner.Word(stopAtDot: false), Quoted: false) : null,
    };

    private Substitution Reference()
    {
        var optional = scanner.Skip("?");
        var path = Path();
        return scanner.Skip("}") ? new Substitution(scanner.At, path, optional) : throw scanner.Unexpected("} to close ${");
    }

    private ListNode List(int depth)
    {
        var at = scanner.At;
        var items = new List<Node>();
        var commasBetweenDigits = new List<bool>();
        scanner.Skip("[");
        for (scanner.SkipBlankLines(); !scanner.Skip("]"); scanner.SkipBlankLines())
        {
            if (scanner.Next is '\0' or '}' or '=')
                throw at.Problem("this [ is never closed");
            items.Add(Value(depth + 1));
            if (scanner.Next == ',' && scanner.Peek(1) != '\n')
                commasBetweenDigits.Add(AtCommaBetweenDigits());
            var lineEnded = scanner.SkipBlankLines();
            if (!scanner.Skip(",") && !lineEnded && scanner.Next is not (']' or '\0' or '}' or '='))
                throw scanner.Unexpected("a comma or ]");
        }
        // [0,5, 0,75] has commas of two kinds, and never two without a space in a row, as [1,2,3] has.
        if (commasBetweenDigits.Contains(true) && commasBetweenDigits.Contains(false)
            && !commasBetweenDigits.Zip(commasBetweenDigits.Skip(1)).Contains((true, true)))
            throw DecimalComma(at);
        return new ListNode(at, items);
    }

    private bool AtCommaBetweenDigits() => scanner.Next == ',' && char.IsAsciiDigit(scanner.Peek(-1)) && char.IsAsciiDigit(scanner.Peek(1));

    private static InputException DecimalComma(SourcePosition at) =>
        at.Problem(
            "a comma stands between two digits; write decimals with a point, as in 0.5, and put a space after a comma that parts values");

    private void CheckDepth(int depth)
    {
        if (depth > InputLimits.Nesting)
            throw scanner.At.Problem($"the scenario nests deeper than the limit of {InputLimits.Nesting}");
    }
}
