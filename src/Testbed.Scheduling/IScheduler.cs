namespace Testbed.Scheduling;

/// <summary>A scheduling rule of your own, to run beside the built-in schemes.</summary>
public interface IScheduler
{
    /// <summary>Returns the RF power of every link, by user and then by link in the problem's order. 0 is off.</summary>
    double[][] ChoosePowersW(Problem problem);
}
