using System.Numerics.Tensors;
using OnlineSdp.Frames;

namespace OnlineSdp.Duals;

/// <summary>
/// Adds witnesses to a <see cref="DualState"/> in level-3 blocks, and can undo a step. Most steps only append to the block,
/// so the state is copied only when a step is about to change it.
/// </summary>
internal sealed class WitnessSum : IDisposable
{
    private const int MaxWaiting = 64;

    /// <summary>Up to this dimension all memory is taken at the start. Above it, a matrix that is never needed is never made.</summary>
    private const int SmallDimension = 512;

    private readonly Workspace workspace;
    private readonly DualState backup;
    private readonly VectorList waiting;
    private readonly double[] stagedScores;
    private PackingRoot? root;
    private int committed;
    private bool isBackedUp;

    public WitnessSum(int dimension, int variables, Workspace workspace)
    {
        (this.workspace, State, backup, stagedScores, Dimension) = (workspace, new(variables), new(variables), new double[variables], dimension);
        waiting = new(MaxWaiting, MaxWaiting * dimension);
        if (dimension <= SmallDimension)
        {
            State.Reserve(dimension);
            backup.Reserve(dimension);
        }
    }

    public DualState State { get; }

    public int Dimension { get; set; }

    public void Add(ReadOnlySpan<double> v, ReadOnlySpan<double> scores, double weight)
    {
        TensorPrimitives.Multiply(v, Math.Sqrt(weight), waiting.AddDense(v.Length));
        TensorPrimitives.MultiplyAdd(scores, weight, stagedScores, stagedScores);
        if (waiting.Count == MaxWaiting)
        {
            FlushWithinStep();
        }
    }

    /// <summary>Brings the state up to date in a step that may still be undone, after which the step may change the state freely.</summary>
    public void FlushWithinStep()
    {
        if (!isBackedUp)
        {
            AddWaiting(0, committed);
            backup.CopyFrom(State);
            isBackedUp = true;
        }

        MergeScores();
        AddWaiting(committed, waiting.Count);
        waiting.Clear();
        committed = 0;
    }

    /// <summary>Brings the state up to date between steps.</summary>
    public void Flush()
    {
        AddWaiting(0, waiting.Count);
        waiting.Clear();
        committed = 0;
    }

    /// <summary>Moves the current phase's witnesses, which have been flushed, to the earlier ones.</summary>
    public void EndPhase()
    {
        State.Earlier.Resize(Dimension, Dimension);
        DualState.Add(State.Current, State.Earlier);
        State.Current.Resize(0, 0);
        TensorPrimitives.Add(State.EarlierScores, State.CurrentScores, State.EarlierScores);
        Array.Clear(State.CurrentScores);
    }

    /// <summary>Adds the witnesses of every phase to a matrix, and returns their scores. It changes no later result.</summary>
    public double[] AddAllTo(DenseMatrix sum)
    {
        DualState.Add(State.Current, sum);
        DualState.Add(State.Earlier, sum);
        workspace.AddSum(waiting, 1, sum.View);
        return [.. State.CurrentScores.Zip(State.EarlierScores, (current, earlier) => current + earlier)];
    }

    /// <summary>Takes the frame at the start of a step, and after one is undone. From its first replaced axis on, the root is kept.</summary>
    public void Follow(Frame frame)
    {
        if (root is null ? !frame.HasCombinations : root.Frame == frame)
        {
            return;
        }

        bool isFirst = root is null;
        root = new PackingRoot(frame);
        State.Root.Resize(frame.Dimension, frame.Dimension);
        backup.Root.Resize(frame.Dimension, frame.Dimension);
        if (isFirst)
        {
            using var sum = new DenseMatrix(Dimension, Dimension);
            DualState.Add(State.Current, sum);
            DualState.Add(State.Earlier, sum);
            root.Add(State.Root.View, MatrixOperations.FromLower(sum.View));
        }
    }

    /// <summary>The witnesses of every phase in the caller's coordinates, if the root is kept. It changes no later result.</summary>
    public SymmetricMatrix? AllFromRoot()
    {
        if (root is not { Frame.HasCombinations: true })
        {
            return null;
        }

        using var copy = new DenseMatrix(0, 0);
        DualState.Copy(State.Root, copy);
        for (int k = 0; k < waiting.Count; k++)
        {
            root.Add(copy.View, waiting[k].Value);
        }

        return PackingRoot.ToMatrix(copy.View);
    }

    public void Commit()
    {
        MergeScores();
        (isBackedUp, committed) = (false, waiting.Count);
        if (waiting.Count > MaxWaiting / 2)
        {
            Flush();
        }
    }

    public void Rollback(int dimension)
    {
        if (isBackedUp)
        {
            State.CopyFrom(backup);
        }

        waiting.Truncate(committed);
        Array.Clear(stagedScores);
        (isBackedUp, Dimension) = (false, dimension);
        State.Trim(dimension);
    }

    public void Write(BinaryWriter writer)
    {
        State.Write(writer);
        writer.WriteVectors(waiting);
    }

    public void Read(BinaryReader reader)
    {
        State.Read(reader, Dimension);
        reader.ReadVectors(waiting, Dimension);
        Flush();
    }

    public void Dispose()
    {
        State.Dispose();
        backup.Dispose();
    }

    private void MergeScores()
    {
        if (waiting.Count > committed)
        {
            TensorPrimitives.Add(State.CurrentScores, stagedScores, State.CurrentScores);
            Array.Clear(stagedScores);
        }
    }

    private void AddWaiting(int start, int end)
    {
        if (start < end)
        {
            State.Current.Resize(Dimension, Dimension);
            workspace.BeginSum(State.Current.View);
            for (int k = start; k < end; k++)
            {
                workspace.AddToSum(waiting[k], 1, State.Current.View);
                root?.Add(State.Root.View, waiting[k].Value);
            }

            workspace.EndSum(State.Current.View);
        }
    }
}
