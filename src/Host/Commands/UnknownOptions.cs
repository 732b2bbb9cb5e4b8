using System.CommandLine;
using System.CommandLine.Parsing;
using Microgrids.Host.Importers;

namespace Microgrids.Host.Commands;

/// <summary>The parser takes an option that it does not know for a file's name. This finds them.</summary>
internal static class UnknownOptions
{
    public static string[] In(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        string[] known = [.. command.Options.Select(option => option.Name).Append("--help").Distinct()];
        var plainWords = parsed.Tokens.SkipWhile(token => token.Type != TokenType.DoubleDash).Select(token => token.Value);
        return
        [
            .. parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens).Select(token => token.Value)
                .Concat(parsed.UnmatchedTokens).Except(plainWords)
                .Where(word => word.StartsWith('-') && word.TrimStart('-') is [var first, ..] && char.IsLetter(first) && !Path.Exists(word))
                // What follows the name may be a password.
                .Select(word => word.Split('=', ':')[0])
                .Select(name => $"unknown option {name}{Wording.Choices(name, known)}"),
        ];
    }
}
