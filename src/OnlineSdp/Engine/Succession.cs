namespace OnlineSdp.Engine;

/// <summary>
/// A solver's core, and the larger one that takes over when variables have been added. That one is always built from the core of the last step,
/// so a look between two new variables changes nothing that follows.
/// </summary>
internal sealed class Succession(SolverCore first)
{
    private readonly Newcomers newcomers = new();
    private SolverCore? heir;

    /// <summary>The core without the variables that were added since the last <see cref="Settle"/>.</summary>
    public SolverCore Settled { get; private set; } = first;

    /// <summary>Whether <see cref="Whole"/> has to be built.</summary>
    public bool IsBehind => newcomers.Total is not null;

    public int Variables => newcomers.Total ?? Latest.Catalogue.Given.Variables;

    /// <summary>The core with every variable, to look at.</summary>
    public SolverCore Whole
    {
        get
        {
            if (IsBehind)
            {
                SolverCore larger = newcomers.Admit(Latest.Current, Settled.Enlarged);
                heir?.Retire();
                heir = larger;
            }

            return Latest;
        }
    }

    private SolverCore Latest => heir ?? Settled;

    public int Add(SymmetricMatrix matrix, double cost, double upper, string? name, double owned) =>
        newcomers.Add(Latest.Catalogue.Given, Settled.Dimension, matrix, cost, upper, name, owned);

    /// <summary>The core with every variable, to change.</summary>
    public SolverCore Settle()
    {
        if (Whole != Settled)
        {
            Settled.Retire();
            (Settled, heir) = (heir!, null);
        }

        return Settled;
    }

    /// <param name="isFork">Whether the back end is another solver's.</param>
    public void Close(bool isFork)
    {
        heir?.Retire();
        (isFork ? (Action)Settled.Retire : Settled.Dispose)();
    }
}
