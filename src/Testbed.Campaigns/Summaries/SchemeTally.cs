using Testbed.Campaigns.Frames;
using Testbed.Campaigns.Statistics;
using Testbed.Campaigns.Store;

namespace Testbed.Campaigns.Summaries;

/// <summary>
/// Adds up one scheme's frames. Every frame of a run has the same dwell, so sums of rates and draws stand for bits and joules.
/// </summary>
internal sealed class SchemeTally(string scheme, IReadOnlyList<RadioInfo> radios, int batches)
{
    private readonly BatchedRatio ee = new(batches);
    private readonly BatchedRatio rate = new(batches);
    private readonly BatchedRatio users = new(batches);
    private readonly BatchedRatio[] userRates = [.. radios.Select(_ => new BatchedRatio(batches))];
    private readonly (double PredictedW, double MeasuredW, double AmplifierW)[] draws =
        new (double, double, double)[radios.Count];
    private (int All, int Valid, int Outages) frames;
    private (double RateBps, double PowerW) predicted;
    private (double Bits, double Joules, double Seconds) withSounding;
    private UncertaintySum predictedU;
    private UncertaintySum achievedU;
    private double emulatedW;
    private double links;

    public void Add(Frame frame, int batch)
    {
        frames = (frames.All + 1, frames.Valid + (frame.Valid ? 1 : 0), frames.Outages + (Causes.IsOutage(frame.Cause) ? 1 : 0));
        if (!frame.Valid)
        {
            return;
        }

        var (predictedW, measuredW) = (frame.PowerPredictedW + frame.PowerEmulatedW, frame.PowerMeasuredW + frame.PowerEmulatedW);
        ee.Add(batch, frame.RateAchievedBps, measuredW);
        rate.Add(batch, frame.RateAchievedBps, 1);
        users.Add(batch, frame.ScheduledUsers, 1);
        predicted = (predicted.RateBps + frame.RatePredictedBps, predicted.PowerW + predictedW);
        predictedU.Add(frame.EePredictedBitPerJ, frame.EePredictedU95BitPerJ, predictedW, frame.PowerPredictedU95W);
        achievedU.Add(frame.EeAchievedBitPerJ, frame.EeAchievedU95BitPerJ, measuredW, frame.PowerMeasuredU95W);
        withSounding.Bits += frame.RateAchievedBps * frame.DwellS;
        withSounding.Joules += (measuredW * frame.DwellS) + frame.SoundingJ + (frame.PowerEmulatedW * frame.SoundingS);
        withSounding.Seconds += frame.DwellS + frame.SoundingS;
        (emulatedW, links) = (emulatedW + frame.PowerEmulatedW, links + frame.ActiveLinks);
        for (var index = 0; index < frame.Radios.Count; index++)
        {
            var radio = frame.Radios[index];
            userRates[index].Add(batch, radio.RateAchievedBps, 1);
            draws[index].PredictedW += radio.PowerPredictedW;
            draws[index].MeasuredW += radio.PowerMeasuredW;
            draws[index].AmplifierW += radio.AmplifierW;
        }
    }

    public SchemeSummary Summarise()
    {
        double count = frames.Valid;
        return new SchemeSummary
        {
            Scheme = scheme,
            Frames = frames.All,
            FramesInvalid = frames.All - frames.Valid,
            Outages = frames.Outages,
            EePredictedBitPerJ = predicted.RateBps / predicted.PowerW,
            EePredictedU95BitPerJ = predictedU.U95(predicted.RateBps / predicted.PowerW, predicted.PowerW),
            EeAchievedBitPerJ = ee.Value,
            EeAchievedU95BitPerJ = achievedU.U95(ee.Value, ee.Denominator),
            EeSamplingU95BitPerJ = ee.U95,
            EeWithSoundingBitPerJ = withSounding.Bits / withSounding.Joules,
            RatePredictedBps = predicted.RateBps / count,
            RateAchievedBps = rate.Value,
            RateSamplingU95Bps = rate.U95,
            RateWithSoundingBps = withSounding.Bits / withSounding.Seconds,
            PowerPredictedW = draws.Sum(draw => draw.PredictedW) / count,
            PowerMeasuredW = draws.Sum(draw => draw.MeasuredW) / count,
            PowerEmulatedW = emulatedW / count,
            ScheduledUsers = users.Value,
            ScheduledUsersSamplingU95 = users.U95,
            ActiveLinks = links / count,
            Radios =
            [
                .. draws.Select((draw, i) => new RadioMeans(
                    radios[i].Name, draw.PredictedW / count, draw.MeasuredW / count, draw.AmplifierW / count, userRates[i].Value,
                    userRates[i].U95)),
            ],
        };
    }

    /// <summary>The draw's systematic errors are the same in every frame, and add up. The rest averages out.</summary>
    private struct UncertaintySum
    {
        private double systematicW;
        private double randomSquares;

        public void Add(double ee, double eeU95, double powerW, double powerU95W)
        {
            systematicW += powerU95W;
            randomSquares += Math.Max(0, Math.Pow(eeU95 * powerW, 2) - Math.Pow(ee * powerU95W, 2));
        }

        public readonly double U95(double ee, double totalW) => Math.Sqrt(Math.Pow(ee * systematicW, 2) + randomSquares) / totalW;
    }
}
