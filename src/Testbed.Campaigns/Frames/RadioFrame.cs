namespace Testbed.Campaigns.Frames;

/// <summary>One radio's part in a frame. Rates are unweighted, and 0 for the access point.</summary>
/// <param name="Links">Its links or receive chains that were commanded on.</param>
/// <param name="AmplifierW">The part of the predicted draw that the model gives to the amplifiers.</param>
/// <param name="OutputRateBps">
/// The part of achieved minus predicted rate that is put down to output which the radio did not report.
/// </param>
/// <param name="OutputPowerW">The same part of measured minus predicted draw.</param>
/// <param name="SoundingDrift">Its measured over its modelled draw during the round's sounding, less 1.</param>
internal readonly record struct RadioFrame(
    int Links,
    double Weight,
    double RatePlannedBps,
    double RatePredictedBps,
    double RateAchievedBps,
    double PowerPlannedW,
    double PowerPredictedW,
    double PowerMeasuredW,
    double AmplifierW,
    double OutputRateBps,
    double OutputPowerW,
    double SoundingDrift);

/// <summary>A link that was commanded on. Powers are settings; SNRs are ratios in the link's bandwidth.</summary>
/// <param name="Link">Counted across the bench.</param>
internal readonly record struct LinkFrame(int Link, double CommandedW, double AppliedW, double SnrPredicted, double SnrMeasured);

/// <summary>A rail's mean readings during a dwell, with no correction applied.</summary>
internal readonly record struct RailFrame(double CurrentA, double BusV);
