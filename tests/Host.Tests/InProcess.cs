using System.Text;

namespace Microgrids.Host.Tests;

/// <summary>
/// The command line in this process, which spares each command the seconds of starting the runtime. It catches what the command prints
/// as text. What a run's actors print as they go, and bytes written straight to stdout, need an <see cref="Executable"/>.
/// </summary>
internal static class InProcess
{
    private static readonly AsyncLocal<StringWriter> Output = new(), Errors = new();

    static InProcess()
    {
        Console.SetOut(new WriterByCaller(Output));
        Console.SetError(new WriterByCaller(Errors));
    }

    public static Ended Run(params string[] words) => Task.Run(async () =>
    {
        Output.Value = new StringWriter();
        Errors.Value = new StringWriter();
        var code = await Cli.RunAsync(words);
        return new Ended(code, Output.Value.ToString(), Errors.Value.ToString());
    }).GetAwaiter().GetResult();

    /// <summary>Runs a command that must succeed.</summary>
    public static Ended Succeed(params string[] words) => Run(words).AssertSucceeded(words);

    /// <summary>Keeps apart the text of commands that run side by side.</summary>
    private sealed class WriterByCaller(AsyncLocal<StringWriter> target) : TextWriter
    {
        public override Encoding Encoding => Encoding.UTF8;

        public override void Write(char value) => target.Value?.Write(value);
    }
}
