// Strengthening a bridge truss as loads arrive, one at a time: without advice, with the plan of a forecast as advice, and in hindsight.
// With a path as its argument, it draws the three bridges there: dotnet run --project samples/Bridge -- docs/images/bridge.svg
using Bridge;
using OnlineSdp;

var truss = new Truss();

// Made-up traffic. The forecast expects the heaviest lorry at every joint, braking hard either way. Most of the real ones ask less.
Load[] forecast = [.. Enumerable.Range(1, Truss.Span - 1).SelectMany(at => (Load[])[new(at, 1.05, 0.1), new(at, 1.05, -0.1)])];
Load[] loads =
[
    new(1, 0.7, 0.05), new(7, 0.8, -0.1), new(2, 0.7, 0), new(6, 0.75, 0.1), new(3, 0.8, -0.05), new(5, 0.8, 0.05), new(4, 0.85, 0),
    new(1, 1.05, 0.1), new(6, 1, -0.05), new(2, 1.05, -0.1), new(7, 0.95, 0.05), new(5, 1, 0.1), new(3, 0.95, 0), new(4, 1.05, -0.05),
];

using OfflineInstance expected = Offline(forecast), actual = Offline(loads);
PlanResult hindsight = actual.Plan(new PlanOptions { Gap = 0.002 });
Design[] designs =
[
    Online("Online", advice: null),
    Online("Online, with a forecast", expected.Plan(new PlanOptions { Gap = 0.002 })),
    new("Planned in hindsight", hindsight.Solution.ToArray(), hindsight.Cost),
];

Console.WriteLine($"{truss.Bars.Length} possible bars and {loads.Length} loads. No bridge needs less steel than {hindsight.LowerBound:F1}.");
foreach (Design design in designs)
{
    Console.WriteLine($"{design.Title}: {design.Steel:F1}, or {design.Steel / hindsight.Cost:F2} times the plan's");
}

if (args is [string path])
{
    File.WriteAllText(path, Drawing.Of(truss, loads, designs));
}

return Array.TrueForAll(designs, design => actual.Verify(design.Sections).Covered) ? 0 : 1;

OfflineInstance Offline(Load[] all)
{
    var instance = new OfflineInstance(truss.Problem);
    Array.ForEach(all, load => instance.Require(truss.Force(load)));
    return instance;
}

Design Online(string title, PlanResult? advice)
{
    using var solver = new OnlineSolver(truss.Problem);
    if (advice is not null)
    {
        solver.Advise(advice.Solution.Span);
    }

    // The vehicles cross one at a time, so each is a demand by itself.
    Array.ForEach(loads, load => solver.Require(truss.Force(load)));
    return new Design(title, solver.Solution.ToArray(), solver.Cost);
}
