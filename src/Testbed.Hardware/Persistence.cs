using Polly;
using Polly.Retry;

namespace Testbed.Hardware;

/// <summary>Repeats work that a passing fault has disturbed.</summary>
internal static class Persistence
{
    /// <param name="goOn">Asked after each <see cref="DisturbanceException"/>. Once it says no, that exception is thrown.</param>
    public static T Keep<T>(Func<T> work, Func<bool> goOn) => new ResiliencePipelineBuilder()
        .AddRetry(new RetryStrategyOptions
        {
            ShouldHandle = attempt => ValueTask.FromResult(attempt.Outcome.Exception is DisturbanceException && goOn()),
            MaxRetryAttempts = int.MaxValue,
            Delay = TimeSpan.Zero,
        })
        .Build()
        .Execute(work);
}
