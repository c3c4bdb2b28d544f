using System.CommandLine;
using System.Runtime.InteropServices;
using System.Text;
using OnlineSdp.Cli.Output;
using OnlineSdp.Cli.Platform;

namespace OnlineSdp.Cli.Commands;

internal sealed class DoctorCommand : Command
{
    private readonly Option<bool> json = Choice.Flag("--json", "Print one JSON object in place of the text.");

    public DoctorCommand(Terminal terminal)
        : base("doctor", "List the back ends that were found, and why the others were not.")
    {
        Add(json);
        SetAction(parsed => Run(parsed, terminal));
    }

    private int Run(ParseResult parsed, Terminal terminal)
    {
        IReadOnlyList<BackendStatus> backends = Backends.Probe();
        Backend chosen = backends.First(status => status.Available).Kind;
        if (parsed.Has(json))
        {
            terminal.Print(stream => WriteJson(stream, backends, chosen));
        }
        else
        {
            terminal.Print(Describe(backends, chosen));
        }

        return ExitCode.Success;
    }

    private static string Describe(IReadOnlyList<BackendStatus> backends, Backend chosen)
    {
        var text = new StringBuilder();
        foreach (BackendStatus status in backends)
        {
            Summary.Row(text, Words.Of(status.Kind), status.Available ? "found: " + Words.Visible(status.Version!) : "not found");
            if (status.Library is not null)
            {
                Summary.Row(text, "", Words.Visible(status.Library));
            }

            foreach (string attempt in status.Available ? [] : status.Tried)
            {
                Summary.Row(text, "", "tried " + Words.Visible(attempt));
            }
        }

        text.Append('\n');
        Summary.Row(text, "auto takes", Words.Of(chosen));
        Summary.Row(text, "by the order", string.Join(", ", backends.Select(status => Words.Of(status.Kind))));
        Summary.Row(text, "which is for", Words.Visible(Backends.ProcessorDescription));
        Summary.Row(text, "runtime", $"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.RuntimeIdentifier}");
        Summary.Row(text, "processors", Words.Whole(Environment.ProcessorCount));
        return text.ToString();
    }

    private static void WriteJson(Stream output, IReadOnlyList<BackendStatus> backends, Backend chosen) => JsonOutput.WriteObject(output, json =>
    {
        json.WriteString("auto"u8, Words.Of(chosen));
        json.WriteString("processor"u8, Backends.ProcessorDescription);
        json.WriteStartArray("backends"u8);
        foreach (BackendStatus status in backends)
        {
            json.WriteStartObject();
            json.WriteString("name"u8, Words.Of(status.Kind));
            json.WriteBoolean("available"u8, status.Available);
            json.WriteString("version"u8, status.Version);
            json.WriteString("library"u8, status.Library);
            json.WriteStartArray("tried"u8);
            foreach (string attempt in status.Tried)
            {
                json.WriteStringValue(attempt);
            }

            json.WriteEndArray();
            json.WriteEndObject();
        }

        json.WriteEndArray();
    });
}
