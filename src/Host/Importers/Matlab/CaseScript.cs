namespace Microgrids.Host.Importers.Matlab;

/// <summary>Carries out the statements of a case file. Assignments to fields that a power flow does not read are passed over.</summary>
internal sealed class CaseScript
{
    private readonly Dictionary<string, Matrix> variables = [];
    private readonly Tokens tokens;
    private readonly Expressions expressions;
    private string caseName = "mpc";

    private CaseScript(Tokens tokens)
    {
        this.tokens = tokens;
        expressions = new Expressions(tokens, variables);
    }

    public static CaseScript Run(string text, string path)
    {
        var script = new CaseScript(new Tokens(text, path));
        script.Run();
        return script;
    }

    /// <summary>The texts of the field bus_name, one for each row of the table of buses.</summary>
    public List<string> BusNames { get; private set; } = [];

    public Matrix? Field(string name) => variables.GetValueOrDefault($"{caseName}.{name}");

    private void Run()
    {
        while (tokens.Kind != TokenKind.End && tokens.Word != "return")
        {
            if (tokens.AtStatementEnd)
            {
                tokens.Take();
                continue;
            }
            Statement();
            if (!tokens.AtStatementEnd)
                throw tokens.Unexpected();
        }
    }

    private void Statement()
    {
        if (tokens.Skip("function"))
        {
            caseName = tokens.Word == "[" ? NameList() is [var only] ? only : throw OldVersion() : tokens.TakeName();
            SkipStatement();
        }
        else if (tokens.Skip("define_constants"))
            Define(CaseColumns.Numbers.Keys, CaseColumns.Numbers.Values);
        else if (tokens.Word == "[")
            NameColumns();
        else if (tokens.Word is "if" or "for" or "while" or "switch" or "try")
            throw tokens.Unexpected();
        else if (!tokens.Skip("end") && !tokens.Skip("endfunction"))
            Assignment();
    }

    private InputException OldVersion() => tokens.Problem("this is a case of version 1; save it again with MATPOWER's savecase");

    private void NameColumns()
    {
        var names = NameList();
        tokens.Expect("=");
        var constants = CaseColumns.ByFunction.GetValueOrDefault(tokens.Word) ?? throw tokens.Unexpected();
        tokens.Take();
        if (tokens.Skip("("))
            tokens.Expect(")");
        Define(names, constants.Select(constant => constant.Number));
    }

    private List<string> NameList()
    {
        var names = new List<string>();
        for (tokens.Expect("["); !tokens.Skip("]"); tokens.Skip(","))
            names.Add(tokens.Word == "~" ? tokens.Take() : tokens.TakeName());
        return names;
    }

    private void Define(IEnumerable<string> names, IEnumerable<int> numbers)
    {
        foreach (var (name, number) in names.Zip(numbers))
            variables[name] = Matrix.Of(number);
    }

    private void Assignment()
    {
        var name = expressions.Name();
        if (name == $"{caseName}.bus_name" && tokens.Word == "=")
            BusNames = SkipStatement();
        else if (name.Split('.') is [var owner, not ("baseMVA" or "bus" or "gen" or "branch"), ..] && owner == caseName)
            SkipStatement();
        else if (tokens.Skip("="))
            variables[name] = expressions.Value();
        else if (tokens.Word == "(" && variables.TryGetValue(name, out var target))
            variables[name] = AssignCells(target);
        else
            throw tokens.Problem(
                $"the statement that starts with {name} is not understood; a case file may hold tables, and assignments with arithmetic");
    }

    private Matrix AssignCells(Matrix target)
    {
        var (rows, columns) = expressions.Subscripts(target);
        tokens.Expect("=");
        var value = expressions.Value();
        var fitsAsVector = value.Values.Length == rows.Length * columns.Length && Math.Min(value.Rows, value.Columns) == 1
            && Math.Min(rows.Length, columns.Length) == 1;
        if (!value.IsScalar && !fitsAsVector && (value.Rows, value.Columns) != (rows.Length, columns.Length))
            throw tokens.Problem($"{value.Rows} by {value.Columns} values do not fit {rows.Length} by {columns.Length} cells");
        expressions.CountWork(target.Values.Length);
        var values = target.Values.ToArray();
        for (var cell = 0; cell < rows.Length * columns.Length; cell++)
        {
            values[(rows[cell / columns.Length] * target.Columns) + columns[cell % columns.Length]] =
                value.Values[value.IsScalar ? 0 : cell];
        }
        return target with { Values = values };
    }

    /// <summary>Returns the texts in it.</summary>
    private List<string> SkipStatement()
    {
        var texts = new List<string>();
        var line = tokens.Line;
        for (var depth = 0; depth > 0 || !tokens.AtStatementEnd;)
        {
            if (tokens.Kind == TokenKind.End)
                throw tokens.Problem("a bracket in this statement is never closed", line);
            if (tokens is { Kind: TokenKind.Text, Word: [var quote, .. var text, _] })
                texts.Add(text.Replace($"{quote}{quote}", $"{quote}").Trim());
            depth += tokens.Take() switch { "(" or "[" or "{" => 1, ")" or "]" or "}" => -1, _ => 0 };
        }
        return texts;
    }
}
