namespace Testbed.Soapy.Native;

/// <summary>Any one step of switching off may be the one that silences a radio, so a failure must not skip the rest.</summary>
internal static class SwitchOff
{
    /// <exception cref="DriverException">The first failure, once every step has been tried.</exception>
    public static void TryAll(params IEnumerable<Action> steps)
    {
        DriverException? first = null;
        foreach (var step in steps)
        {
            try
            {
                step();
            }
            catch (DriverException e)
            {
                first ??= e;
            }
        }

        if (first is not null)
        {
            throw first;
        }
    }
}
