namespace OnlineSdp.Formats.Text;

/// <summary>A path to open, or a caller's stream with its name.</summary>
internal sealed class Input(string name, Stream? stream, bool leaveOpen)
{
    public LineReader Open(ReadOptions options, Notes notes)
    {
        ArgumentNullException.ThrowIfNull(name);
        System.Text.Encoding? declared = options.Encoding is null ? null : Decoding.Find(options.Encoding);
        var lines = new LineReader(stream ?? OpenFile(), name, declared, notes, leaveOpen);
        try
        {
            KnownFormats.RefuseBinary(lines.Start(KnownFormats.SignatureBytes), name);
            return lines;
        }
        catch
        {
            lines.Dispose();
            throw;
        }
    }

    public void Close()
    {
        if (!leaveOpen)
        {
            stream?.Dispose();
        }
    }

    private FileStream OpenFile()
    {
        try
        {
            // Excel keeps a file open for writing while it shows it.
            return new FileStream(name, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0, FileOptions.SequentialScan);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            bool missing = error is FileNotFoundException or DirectoryNotFoundException or ArgumentException;
            string cause = missing ? "There is no such file. Check the path."
                : Directory.Exists(name) ? "This is a folder. Give the path of a file."
                : $"The file cannot be opened: {error.Message} Check its permissions.";
            throw new InputFormatException(name, null, cause, error);
        }
    }
}
