namespace Testbed.Campaigns.Frames;

/// <summary>Something that went wrong on the bench and was put right.</summary>
/// <param name="Frame">The frame that was being prepared or measured.</param>
/// <param name="Cause">One of <see cref="Causes"/>.</param>
/// <param name="Voided">Whether it cost a measurement: a frame, or a sounding that was then taken again.</param>
internal sealed record FaultRecord(int Frame, double TimeS, string Device, string Cause, string Message, bool Voided);
