namespace OnlineSdp.Cli.Platform;

/// <summary>A path that a command will write, checked before the work begins.</summary>
internal sealed class OutputFile
{
    private readonly Terminal terminal;

    /// <summary>Refuses a path that cannot be written, or that leads to one of the files in use. It then joins them.</summary>
    public OutputFile(string option, string name, List<(string Role, string Path)> inUse, Terminal terminal)
    {
        (Name, this.terminal) = (name, terminal);
        if (name.Length == 0)
        {
            throw new RefusalException($"{option} has an empty path. Give the path of a file.");
        }

        IsStandardOutput = name is "-" or "/dev/stdout";
        IsDevice = IsStandardOutput || IsDevicePath(name);
        Path = IsDevice ? name : Resolve(name);
        if ((!IsDevice && Directory.Exists(Path)) || System.IO.Path.EndsInDirectorySeparator(Path))
        {
            throw new RefusalException($"{name}: This is a folder. Give {option} the path of a file.");
        }

        if (IsDevice)
        {
            return;
        }

        foreach ((string role, string other) in inUse)
        {
            if (other.Length > 0 && IsSameFile(other))
            {
                throw new RefusalException($"{name}: {option} would overwrite {role}. Give it another path.");
            }
        }

        inUse.Add(($"the file of {option}", Path));
        Guard(Probe);
    }

    /// <summary>The path as it was given.</summary>
    public string Name { get; }

    /// <summary>The full path, past any symbolic link.</summary>
    public string Path { get; }

    public bool IsStandardOutput { get; }

    /// <summary>Whether it is a device or a pipe, which is written in place and never replaced.</summary>
    public bool IsDevice { get; }

    /// <summary>Writes the whole file. Until that has succeeded, an older one stays as it was.</summary>
    public void Write(Action<Stream> write)
    {
        if (IsStandardOutput)
        {
            terminal.Print(write);
            return;
        }

        Guard(() =>
        {
            if (IsDevice)
            {
                using var device = new FileStream(Path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
                write(device);
            }
            else
            {
                Replace(write);
            }
        });
    }

    /// <summary>Names this file in any failure of the system.</summary>
    public void Guard(Action action)
    {
        try
        {
            action();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Refusal(error);
        }
    }

    public RefusalException Refusal(Exception error)
    {
        string cause = error switch
        {
            DirectoryNotFoundException or FileNotFoundException => "Its folder does not exist. Create it, or give another path.",
            UnauthorizedAccessException => "Permission is denied. Allow it, or give another path.",
            _ => error.Message,
        };
        return new RefusalException($"{Name}: The file cannot be written. {cause}", error);
    }

    /// <summary>Windows tells a device or a pipe by its path. Even asking whether a pipe exists would use up its connection.</summary>
    private static bool IsWindowsDevice(string path)
    {
        string full = (OperatingSystem.IsWindows() ? System.IO.Path.GetFullPath(path) : path).Replace('/', '\\');
        return full.Split('\\') switch
        {
            ["", "", "." or "?", _] => true,
            ["", "", _, string share, _, ..] => share.Equals("pipe", StringComparison.OrdinalIgnoreCase),
            _ => false,
        };
    }

    private static string Resolve(string path)
    {
        var file = new FileInfo(path);
        return file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
    }

    private bool IsDevicePath(string path) => terminal.Host.IsWindows
        ? IsWindowsDevice(path)
        : path == "/dev/stderr" || path.StartsWith("/dev/fd/", StringComparison.Ordinal)
            || terminal.Host.Identify(path) is { IsRegular: false, IsFolder: false };

    private bool IsSameFile(string other)
    {
        if (terminal.Host.Identify(Path) is { } identity)
        {
            return identity == terminal.Host.Identify(other);
        }

        // A file that is not there yet is known by its folder and its name.
        StringComparison spelling = terminal.Host.IsWindows || terminal.Host.IsMacOS ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal;
        other = Resolve(other);
        return string.Equals(Path, other, spelling)
            || (string.Equals(System.IO.Path.GetFileName(Path), System.IO.Path.GetFileName(other), spelling)
                && terminal.Host.Identify(System.IO.Path.GetDirectoryName(Path)!) is { } folder
                && folder == terminal.Host.Identify(System.IO.Path.GetDirectoryName(other)!));
    }

    private void Probe()
    {
        if (File.Exists(Path))
        {
            File.OpenHandle(Path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite).Dispose();
        }

        File.OpenHandle(Draft(), FileMode.CreateNew, FileAccess.Write, FileShare.None, FileOptions.DeleteOnClose).Dispose();
    }

    private string Draft() => System.IO.Path.Join(System.IO.Path.GetDirectoryName(Path), $".onlinesdp-{System.IO.Path.GetRandomFileName()}");

    private void Replace(Action<Stream> write)
    {
        string draft = Draft();
        using CancellationTokenRegistration tidying = terminal.Interruption.Register(() => Remove(draft));
        try
        {
            terminal.Interruption.ThrowIfCancellationRequested();
            using var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write, FileShare.Delete);
            if (!OperatingSystem.IsWindows() && File.Exists(Path))
            {
                File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(Path));
            }

            write(stream);
            terminal.Host.Replace(Path, stream, terminal.Interruption);
        }
        finally
        {
            Remove(draft);
        }

        terminal.Host.SyncFolderOf(Path);
    }

    private static void Remove(string draft)
    {
        if (File.Exists(draft))
        {
            File.Delete(draft);
        }
    }
}
