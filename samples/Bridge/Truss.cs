using OnlineSdp;

namespace Bridge;

/// <summary>
/// Every bar that a bridge could have, on a grid of joints whose lowest row is the deck. Bar i has the cross-section xᵢ and costs its volume,
/// and the stiffness matrix is K = Σ xᵢaᵢaᵢᵀ.
/// </summary>
internal sealed class Truss
{
    public const int Span = 8, Height = 3;

    /// <summary>The coordinate of each way in which a joint can move. The left end is pinned, and the right one rolls.</summary>
    private readonly Dictionary<(Joint Joint, bool IsUpward), int> freedoms = [];

    public Truss()
    {
        Joint[] joints = [.. from x in Enumerable.Range(0, Span + 1) from y in Enumerable.Range(0, Height + 1) select new Joint(x, y)];
        foreach (Joint joint in joints.Where(joint => joint != new Joint(0, 0)))
        {
            freedoms.Add((joint, false), freedoms.Count);
            if (joint != new Joint(Span, 0))
            {
                freedoms.Add((joint, true), freedoms.Count);
            }
        }

        // A bar reaches a neighbour or a knight's move, and so passes through no other joint.
        Bars = [.. joints.SelectMany((start, k) => joints[(k + 1)..].Select(end => new Bar(start, end)))
            .Where(bar => bar.Length is < 1.5 or (> 2.1 and < 2.5))];
        Problem = CoveringProblem.FromRows([.. Bars.Select(Row)], [.. Bars.Select(bar => bar.Length)]);
    }

    public Bar[] Bars { get; }

    public CoveringProblem Problem { get; }

    /// <summary>The force f of a load. The bridge is stiff enough for it if fᵀK⁻¹f ≤ 1, which is K ⪰ ffᵀ.</summary>
    public double[] Force(Load load)
    {
        double[] force = new double[freedoms.Count];
        Push(force, new Joint(load.At, 0), load.Braking, -load.Weight);
        return force;
    }

    private double[] Row(Bar bar)
    {
        double[] row = new double[freedoms.Count];
        double scale = Math.Pow(bar.Length, -1.5), x = scale * (bar.End.X - bar.Start.X), y = scale * (bar.End.Y - bar.Start.Y);
        Push(row, bar.Start, -x, -y);
        Push(row, bar.End, x, y);
        return row;
    }

    private void Push(double[] vector, Joint joint, double sideways, double upward)
    {
        foreach (bool isUpward in (bool[])[false, true])
        {
            if (freedoms.TryGetValue((joint, isUpward), out int coordinate))
            {
                vector[coordinate] = isUpward ? upward : sideways;
            }
        }
    }
}

internal readonly record struct Joint(int X, int Y);

internal readonly record struct Bar(Joint Start, Joint End)
{
    public double Length => double.Hypot(End.X - Start.X, End.Y - Start.Y);
}

/// <summary>A vehicle at a joint of the deck.</summary>
internal readonly record struct Load(int At, double Weight, double Braking);
