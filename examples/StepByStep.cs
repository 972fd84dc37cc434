// Opens a bench, calibrates it, and closes the loop by hand: sound, schedule, apply, measure.
//   dotnet run examples/StepByStep.cs -- hil-configs/sim-small.bench.yaml
#:project ../src/Testbed.Scripting
#:property PublishAot=false

using Testbed.Calibration;
using Testbed.Campaigns;
using Testbed.Scheduling;
using Testbed.Scripting;

// Disposing the bench switches every radio off, however the script ends.
using var bench = Lab.Open(args[0]);
var calibration = Calibrator.Run(bench);
foreach (var radio in calibration.Radios)
{
    Console.WriteLine($"{radio.Name}: P_sta {radio.PStaW?.Value:0.0000} W, P_dyn {radio.PDynW?.Value:0.0000} W");
}

var loop = new ClosedLoop(bench, calibration);
var sounding = loop.Sound();
var best = new Scheduler().Solve(sounding.Problem, Scheme.Optimal);
var frame = loop.Measure(sounding, [.. bench.Users.Select((_, user) => best.PowersW(user).ToArray())]);
Console.WriteLine($"Predicted {frame.EePredictedBitPerJ:0} bit/J, achieved {frame.EeAchievedBitPerJ:0} bit/J");
return frame.Valid && Math.Abs(frame.EeError) < 0.05 ? 0 : 1;
