using System.IO.Hashing;
using System.Runtime.CompilerServices;
using OnlineSdp.Engine;

namespace OnlineSdp.Checkpoints;

/// <summary>The envelope of a checkpoint: what it is, whose it is, and whether it is whole. docs/checkpoints.md has the layout.</summary>
internal static class CheckpointFile
{
    private const int HashLength = 16;

    private static readonly ConditionalWeakTable<CoveringProblem, byte[]> Fingerprints = [];

    private static ReadOnlySpan<byte> Magic => "OnlineSdp checkpoint\n"u8;

    public static void Write(Stream stream, SolverCore core, CoveringProblem problem, byte[] tag)
    {
        stream.Write(HashingStream.Hash(stream, writer =>
        {
            writer.Write(Magic);
            writer.Write(BinaryIO.LatestVersion);
            writer.Write(Fingerprint(problem));
            writer.Write((int)core.Options.Policy);
            writer.Write(core.Options.Integer);
            writer.Write(core.Options.Seed);
            writer.Write(tag.Length);
            writer.Write(tag);
            AddedVariables.Write(writer, problem, core.Catalogue.Given);
            core.Write(writer);
        }));
        stream.Flush();
    }

    /// <summary>Writes beside the file and then renames, so that whenever the process dies the file is the old checkpoint or the new one.</summary>
    public static void WriteAtomically(string path, SolverCore core, CoveringProblem problem, byte[] tag, SystemCalls? system = null)
    {
        system ??= new SystemCalls();
        var file = new FileInfo(path);
        path = (file.LinkTarget is null ? null : file.ResolveLinkTarget(returnFinalTarget: true)?.FullName) ?? path;
        string partial = path + ".partial";

        // The lock on the partial file keeps a second process from writing into it, and is held through the rename.
        using var stream =
            new FileStream(partial, FileMode.Create, FileAccess.Write, OperatingSystem.IsWindows() ? FileShare.Delete : FileShare.None);
        try
        {
            if (!OperatingSystem.IsWindows() && File.Exists(path))
            {
                File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(path));
            }

            Write(stream, core, problem, tag);
            system.Replace(path, stream);
        }
        catch
        {
            File.Delete(partial);
            throw;
        }

        system.SyncFolderOf(path);
    }

    /// <summary>Opens a checkpoint, waiting out the moment after a rename in which its writer still holds the lock.</summary>
    public static FileStream Open(string path)
    {
        for (int attempt = 0; ; attempt++)
        {
            try
            {
                return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, 1 << 16);
            }
            catch (IOException fault) when (fault.GetType() == typeof(IOException) && attempt < 50)
            {
                Thread.Sleep(10);
            }
        }
    }

    public static (SolverCore SolverCore, byte[] Tag) Read(Stream source, string name, CoveringProblem problem, SolverOptions? options)
    {
        using MemoryStream? copy = source.CanSeek ? null : new MemoryStream();
        if (copy is not null)
        {
            source.CopyTo(copy);
            copy.Position = 0;
        }

        Stream stream = copy ?? source;
        using var reader = new VersionedReader(stream, RequireWhole(stream, name));
        SolverCore? core = null;
        try
        {
            SolverOptions saved = ReadOwner(reader, name, problem, options);
            byte[] tag = reader.ReadBytes(reader.ReadCount());
            core = new SolverCore(AddedVariables.Read(reader, problem), saved);
            core.Read(reader, isEnlarged: core.Catalogue.Given != problem);
            BinaryIO.Require(stream.Position == stream.Length - HashLength, "the length");
            (SolverCore whole, core) = (core, null);
            return (whole, tag);
        }
        catch (Exception fault) when (fault is InvalidDataException or EndOfStreamException or PrecisionException)
        {
            throw Damaged(name, fault is EndOfStreamException ? "it ends early" : fault.Message, fault);
        }
        catch (CoveringInputException refusal)
        {
            throw new CheckpointException($"{name} holds data that is refused here. {refusal.Message}", refusal);
        }
        finally
        {
            core?.Dispose();
        }
    }

    private static CheckpointException Damaged(string name, string cause, Exception? inner = null) =>
        new($"{name} is damaged: {cause}. Restore it from a copy. Without it, a run starts again from no purchases.", inner);

    /// <summary>Checks the magic, the checksum and the version, leaves the stream after them, and returns the version.</summary>
    private static int RequireWhole(Stream stream, string name)
    {
        long start = stream.Position;
        byte[] buffer = new byte[1 << 16];
        int header = Magic.Length + sizeof(int), got = stream.ReadAtLeast(buffer.AsSpan(0, header), header, throwOnEndOfStream: false);
        if (!Magic.StartsWith(buffer.AsSpan(0, Math.Min(got, Magic.Length))))
        {
            throw new CheckpointException($"{name} is not an OnlineSdp checkpoint, or its beginning is damaged. Check the path.");
        }

        if (stream.Length - start < header + HashLength)
        {
            throw Damaged(name, "it ends early");
        }

        int version = BitConverter.ToInt32(buffer, Magic.Length);
        var hash = new XxHash128();
        stream.Position = start;
        for (long left = stream.Length - start - HashLength; left > 0; left -= buffer.Length)
        {
            Span<byte> part = buffer.AsSpan(0, (int)Math.Min(left, buffer.Length));
            stream.ReadExactly(part);
            hash.Append(part);
        }

        stream.ReadExactly(buffer, 0, HashLength);
        if (!hash.GetCurrentHash().AsSpan().SequenceEqual(buffer.AsSpan(0, HashLength)))
        {
            throw Damaged(name, "its checksum does not match");
        }

        stream.Position = start + header;
        return version is >= 1 and <= BinaryIO.LatestVersion ? version : throw new CheckpointException(
            $"{name} has format version {version}, and this release reads 1 to {BinaryIO.LatestVersion}. "
            + "Use the release that wrote it, or a later one.");
    }

    private static SolverOptions ReadOwner(BinaryReader reader, string name, CoveringProblem problem, SolverOptions? options)
    {
        if (!reader.ReadBytes(HashLength).AsSpan().SequenceEqual(Fingerprint(problem)))
        {
            throw new CheckpointException(
                $"{name} belongs to another problem: its matrices, costs, bounds or owned amounts differ. "
                + "Give the problem that it was saved with, or another checkpoint.");
        }

        SolverOptions saved =
            (options ?? new()) with { Policy = (Policy)reader.ReadIndex(2), Integer = reader.ReadBoolean(), Seed = reader.ReadInt64() };
        if (options is not null
            && (saved.Policy != options.Policy || saved.Integer != options.Integer || (saved.Integer && saved.Seed != options.Seed)))
        {
            string rounding = saved.Integer ? $"integer rounding with seed {saved.Seed}" : "no integer rounding";
            throw new CheckpointException(
                $"{name} was saved with the {(saved.Policy == Policy.Lean ? "lean" : "paper")} policy and {rounding}. Resume with the same.");
        }

        return saved;
    }

    private static byte[] Fingerprint(CoveringProblem problem) => Fingerprints.GetValue(problem, _ => HashingStream.Hash(Stream.Null, writer =>
    {
        writer.Write(problem.Dimension);
        writer.Write(problem.Variables);
        for (int i = 0; i < problem.Variables; i++)
        {
            writer.WriteEach(problem.Costs[i], problem.UpperBounds[i]);
            writer.WriteMatrix(problem.Matrices, i);
        }

        writer.WriteEach(problem.HasOwned ? problem.Owned : default);
    }));
}
