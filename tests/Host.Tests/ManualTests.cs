using System.Text.RegularExpressions;

namespace Microgrids.Host.Tests;

public sealed partial class ManualTests
{
    private static string[] Pages { get; } = [Path.Combine(Executable.Root, "README.md"), .. FilesIn("docs", "*.md")];

    [Fact]
    public void Every_relative_link_leads_to_a_file_and_a_heading()
    {
        var links = Pages.SelectMany(LinksIn).ToList();

        Assert.NotEmpty(links);
        Assert.All(links, link => Assert.True(
            Path.Exists(link.File) && (link.Anchor is "" || AnchorsIn(link.File).Contains(link.Anchor)),
            $"{link.Page} links to {link.File}#{link.Anchor}"));
    }

    [Fact]
    public void The_readme_links_to_every_page() =>
        Assert.Empty(Pages.Skip(1).Except(LinksIn(Pages[0]).Select(link => link.File)));

    [Fact]
    public void Every_page_that_an_example_or_the_code_names_is_there()
    {
        var named = FilesIn("config", "*.conf").Concat(FilesIn("src", "*.cs")).Concat(FilesIn("python/src", "*.py"))
            .SelectMany(file => PathInDocs().Matches(File.ReadAllText(file))).Select(match => match.Value).ToList();

        Assert.NotEmpty(named);
        Assert.All(named, page => Assert.True(File.Exists(Path.Combine(Executable.Root, page)), page));
    }

    private static string[] FilesIn(string folder, string pattern) =>
        Directory.GetFiles(Path.Combine(Executable.Root, folder), pattern, SearchOption.AllDirectories);

    private static string ProseOf(string page) => FencedBlock().Replace(File.ReadAllText(page), "");

    private static IEnumerable<(string Page, string File, string Anchor)> LinksIn(string page) =>
        RelativeLink().Matches(ProseOf(page)).Select(link => (
            page,
            link.Groups["file"].Value is { Length: > 0 } file ? Path.GetFullPath(file, Path.GetDirectoryName(page)!) : page,
            link.Groups["anchor"].Value));

    /// <summary>As GitHub makes them: in lower case, without punctuation, and with hyphens for spaces.</summary>
    private static IEnumerable<string> AnchorsIn(string page) => ProseOf(page).Split('\n').Where(line => line.StartsWith('#'))
        .Select(line => string.Concat(line.TrimStart('#').Trim().Replace(' ', '-')
            .Where(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_').Select(char.ToLowerInvariant)));

    [GeneratedRegex(@"\]\((?![a-z]+:)(?<file>[^)#]*)#?(?<anchor>[^)]*)\)")]
    private static partial Regex RelativeLink();

    [GeneratedRegex("^```.*?^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex FencedBlock();

    [GeneratedRegex(@"\bdocs/[\w/-]+\.\w+")]
    private static partial Regex PathInDocs();
}
