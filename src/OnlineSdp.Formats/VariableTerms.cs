namespace OnlineSdp.Formats;

/// <summary>All that an input says of a variable, apart from its matrix.</summary>
internal readonly record struct VariableTerms(double Cost, double Upper, string? Name, double Owned);
