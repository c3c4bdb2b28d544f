using Microsoft.Win32.SafeHandles;
using OnlineSdp.Checkpoints;

namespace OnlineSdp.Tests.Checkpoints;

public sealed class FailedSaveTests : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("onlinesdp-").FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Theory]
    [InlineData("file", 1)]
    [InlineData("rename", 1)]
    [InlineData("folder", 2)]
    public void A_failure_is_thrown_and_leaves_one_whole_checkpoint(string failing, long steps)
    {
        string path = Path.Combine(folder, "state");
        var problem = CoveringProblem.FromRows([[1, 0], [0, 1]]);
        using var solver = new OnlineSolver(problem);
        solver.Add([1, 1]);
        solver.Save(path);
        solver.Add([2, 1]);

        Assert.Throws<IOException>(() => CheckpointFile.WriteAtomically(path, solver.SolverCore, problem, [], new FailingSystem(failing)));
        using var saved = OnlineSolver.Load(path, problem);
        Assert.Equal(steps, saved.Steps);
        Assert.Equal([path], Directory.GetFiles(folder));
    }

    private sealed class FailingSystem(string failing) : SystemCalls
    {
        private const int InputOutput = 5;

        public override bool IsWindows => failing == "rename";

        public override int Sync(SafeFileHandle file) => failing == "file" ? InputOutput : 0;

        public override int SyncFolder(string path) => InputOutput;

        public override void Move(string source, string destination) =>
            base.Move(source, IsWindows ? throw new UnauthorizedAccessException() : destination);

        public override void Wait(int milliseconds)
        {
        }
    }
}
