using Testbed.Benches;
using Testbed.Benches.Locks;
using Testbed.Calibration;
using Testbed.Calibration.Prediction;
using Testbed.Calibration.Trimming;
using Testbed.Campaigns.Store;
using Testbed.Files;

namespace Testbed.Campaigns.Running;

/// <summary>
/// Takes a run from its inputs to its last frame. Each step leaves the folder in a state that can be resumed, and nothing is
/// written before the inputs and the bench have been found good.
/// </summary>
/// <param name="open">Opens a real or a simulated bench.</param>
internal sealed class CampaignRunner(
    BenchFile file, RunFolder folder, RunOptions options, Func<BenchFile, BenchOptions, Bench> open) : IDisposable
{
    private FolderClaim? claim;

    public static string Version { get; } = typeof(CampaignRunner).Assembly.GetName().Version!.ToString(3);

    /// <summary>Whether the folder now holds this run, and is this runner's to write until it is disposed.</summary>
    public bool HasRun { get; private set; }

    /// <summary>The bench is closed when this returns or throws.</summary>
    public void Run()
    {
        var (inputs, extent) = options.Resume && File.Exists(folder.Manifest) ? Reopen() : Begin();
        PlanFit.Require(inputs.Plan, file);
        if (inputs.Earlier is { } earlier && inputs.Plan.IsDone(extent.Frames, extent.TimeS))
        {
            if (inputs.Plan != earlier.Plan)
            {
                folder.WriteManifest(earlier with { Plan = inputs.Plan });
            }

            HasRun = true;
            return;
        }

        using var bench = open(file, options.Bench with { Seed = inputs.Seed, Epoch = extent.Rounds });
        inputs.RefuseChangedBenchFiles();
        PlanFit.Require(inputs.Plan, bench, options.SaveIq);
        if (options.TrimsPath is { } trims)
        {
            TrimFile.Load(trims);
        }

        var given = inputs.Calibration is null ? null : Bind(inputs.Calibration, bench, inputs);
        var manifest = inputs.Earlier is null ? Create(inputs, bench) : inputs.Earlier with { Plan = inputs.Plan };
        folder.WriteManifest(manifest);
        HasRun = true;

        var model = given ?? Bind(Calibrate(bench, manifest), bench, inputs);
        manifest = Adopt(manifest, model, bench);
        if (given is not null)
        {
            Calibrator.WarmUp(bench, Tell);
        }

        using var writer = new RunWriter(folder, manifest, durable: !file.IsSimulated);
        new FrameLoop(bench, new ClosedLoop(bench, model), manifest, writer, folder, options).Run(extent);
    }

    public void Dispose() => claim?.Dispose();

    private (RunInputs, RunExtent) Begin()
    {
        var inputs = new RunInputs(file, folder, options, earlier: null);
        inputs.RefuseToOverwrite();
        if (options.Resume)
        {
            Warn($"'{folder.Path}' holds no run to resume, so this one starts at the beginning.");
        }

        return (inputs, default);
    }

    private (RunInputs, RunExtent) Reopen()
    {
        try
        {
            claim = new FolderClaim(folder);
        }
        catch (InputException) when (!file.IsSimulated && options.Bench.ReplayPath is null)
        {
            // Whoever is writing the folder most likely holds the bench too, and that error names the process.
            DeviceLocks.Take(file).Dispose();
            throw;
        }

        using var earlier = RunReader.Open(folder.Path);
        var inputs = new RunInputs(file, folder, options, earlier.Manifest);
        return inputs.Plan.Frames < earlier.Extent.Frames
            ? throw new InputException(
                $"The run in '{folder.Path}' has {earlier.Extent.Frames} frames already. Raise --frames, or leave it out.")
            : (inputs, earlier.Extent);
    }

    private BenchModel Bind(CalibrationFile calibration, Bench bench, RunInputs inputs)
    {
        var model = new BenchModel(calibration, bench, options.Time.GetUtcNow(), inputs.Model);
        PlanFit.Require(inputs.Plan, bench, model);
        return model;
    }

    private RunManifest Create(RunInputs inputs, Bench bench)
    {
        claim = new FolderClaim(folder);
        inputs.RefuseToOverwrite();
        foreach (var (path, text) in inputs.Copies.Where(copy => copy.Text is not null && !File.Exists(copy.Path)))
        {
            AtomicFile.Write(path, text!, overwrite: false);
        }

        return new RunManifest
        {
            TestbedVersion = Version,
            StartedAt = options.Time.GetUtcNow(),
            Seed = bench.Options.Seed ?? 0,
            Bench = file.Name,
            Simulated = file.IsSimulated || bench.Radios.Any(radio => radio.Identity.IsSimulated),
            FirstLinkHz = file.Plan.FirstHz,
            SpacingHz = file.Plan.SpacingHz,
            BandwidthHz = file.Plan.BandwidthHz,
            SnrGap = file.SnrGap,
            Radios =
            [
                .. bench.Radios.Select(radio => new RadioInfo(
                    radio.Name, radio.IsAp, radio.FirstLink, radio.Links, radio.Identity,
                    [.. radio.Spec.Rails.Select(rail => rail.Name)])),
            ],
            Plan = inputs.Plan,
            LinearModel = inputs.Model == DrawModel.Linear,
            CurveModel = inputs.Model == DrawModel.Curve,
            Sha256 = inputs.Digests(),
        };
    }

    private CalibrationFile Calibrate(Bench bench, RunManifest manifest)
    {
        var how = new CalibrationOptions
        {
            JournalPath = folder.CalibrationJournal,
            TrimsPath = manifest.Sha256.Trims is null ? null : folder.Trims,
            Progress = Tell,
            Notice = Warn,
            Time = options.Time,
        };
        Calibrator.Run(bench, how).Save(folder.Calibration);

        // A resumed session will have only the file, so this one must work from the same numbers.
        return CalibrationFile.Load(folder.Calibration);
    }

    /// <summary>Records the calibration as the run's own, and passes on what there is to warn of.</summary>
    private RunManifest Adopt(RunManifest manifest, BenchModel model, Bench bench)
    {
        var (calibration, text) = (model.Calibration, model.Calibration.ToJson());
        if (manifest.Sha256.Calibration is null || !File.Exists(folder.Calibration))
        {
            AtomicFile.Write(folder.Calibration, text, overwrite: true);
        }

        List<string> warnings = [.. calibration.Warnings, .. model.Warnings, .. PlanFit.Require(manifest.Plan, bench, model)];
        var curved = model.Users.Where(user => user.Law.Model == DrawModel.Curve).Select(user => user.Radio.Name).ToList();
        manifest = manifest with
        {
            Replayed = manifest.Replayed || options.Bench.ReplayPath is not null,
            CalibratedAt = calibration.Provenance?.CreatedAt,
            Sha256 = manifest.Sha256 with { Calibration = InputDigests.Of(text) },
            Radios =
                [.. manifest.Radios.Select(radio => radio with { Model = curved.Contains(radio.Name) ? "curve" : "linear" })],
            Warnings = [.. manifest.Warnings.Union(warnings)],
        };
        folder.WriteManifest(manifest);
        File.Delete(folder.CalibrationJournal);
        warnings.ForEach(Warn);
        return manifest;
    }

    private void Warn(string message) => options.Progress?.Invoke(new RunEvent.Warning(message));

    private void Tell(CalibrationProgress progress) =>
        options.Progress?.Invoke(new RunEvent.Preparing(progress.Stage, progress.Fraction));
}
