namespace OnlineSdp.Cli.Generators;

internal enum Family
{
    Dense,
    Factored,
    Graph,
    SetCover,
    Trap,
    Quantum,
    Truss,
    Network,
    Blocks,
    Mesh,
}

/// <summary>A seeded, feasible instance. A size that is left unset takes its family's default.</summary>
/// <remarks>This folder needs only the library and the formats, so that other projects can link its files.</remarks>
internal sealed record Recipe(Family Family)
{
    public int? Variables { get; init; }

    public int? Dimension { get; init; }

    public int? Steps { get; init; }

    public int? Rank { get; init; }

    /// <summary>The number of sets that hold each row of a set cover.</summary>
    public int? Frequency { get; init; }

    /// <summary>The number of nodes in a column of a truss, a network or a mesh.</summary>
    public int? Height { get; init; }

    public int? BlockSize { get; init; }

    /// <summary>Whether the edges of a mesh come in random order.</summary>
    public bool Shuffled { get; init; }

    /// <summary>A bound on every variable. The demands are scaled to fit it.</summary>
    public double Upper { get; init; } = double.PositiveInfinity;

    /// <summary>Whether a quantum hypergraph grows by whole rows, in place of factor entries.</summary>
    public bool FullRows { get; init; }

    public long Seed { get; init; }

    /// <summary>Writes the instance in the stream format.</summary>
    /// <exception cref="CoveringInputException">The sizes allow no feasible instance, or are past a limit. Nothing has been written.</exception>
    public void Write(Stream output)
    {
        Require(Upper >= 1e-100, "The bound must be at least 1e-100, or nothing could be covered.");
        Action<Recipe, Stream> write = Family switch
        {
            Family.Graph => GraphFamily.WriteRandom,
            Family.Mesh => GraphFamily.WriteMesh,
            Family.Truss => (recipe, stream) => new TrussFamily(recipe).Write(Upper, stream),
            Family.Network => (recipe, stream) => new NetworkFamily(recipe).Write(Upper, stream),
            Family.Blocks => (recipe, stream) => new BlocksFamily(recipe).Write(Upper, stream),
            Family.SetCover => SetCoverFamily.Write,
            Family.Trap => SetCoverFamily.WriteTrap,
            Family.Quantum => QuantumFamily.Write,
            _ => GaussianFamily.Write,
        };
        write(this, output);
    }

    public static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new CoveringInputException(otherwise);
        }
    }

    public static void RequireMatrixDimension(int dimension) =>
        Require(dimension <= Limits.MaxMatrixDimension, $"The dimension is past the limit of {Limits.MaxMatrixDimension} for this family.");

    /// <summary>Refuses an array that is too long for .NET or for the memory.</summary>
    public static T[] Allocate<T>(double length)
    {
        Require(length <= Array.MaxLength, $"The instance is past the limit of {Array.MaxLength} numbers in memory. Use smaller sizes.");
        Limits.RequireMemory((long)length * System.Runtime.CompilerServices.Unsafe.SizeOf<T>(), "The instance");
        return new T[(int)length];
    }
}
