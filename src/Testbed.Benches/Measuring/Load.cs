namespace Testbed.Benches.Measuring;

/// <summary>What a radio has been told to do, as far as its supply can tell.</summary>
/// <param name="Links">The links or receive chains that are on.</param>
internal readonly record struct Load(bool Awake, int Links, double RfW);
