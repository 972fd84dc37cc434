namespace Testbed.Soapy.Dsp;

/// <summary>One period of a sum of tones, and then a block more, so that any block can be read in one piece.</summary>
/// <param name="Samples">I and Q in turn.</param>
/// <param name="Turned">The same samples times j, which lets the mixer work without shuffling lanes.</param>
/// <param name="Peak">The largest magnitude.</param>
internal sealed record Chord(float[] Samples, float[] Turned, double Peak);
