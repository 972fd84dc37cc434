using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Testbed.Soapy.Dsp;

/// <summary>
/// A forward FFT of a power-of-two size that allocates nothing, which MathNet's cannot do. It is the four-step algorithm: the
/// samples are a matrix, so every butterfly works on whole rows and fills the vector registers. The bins come out in an order of
/// their own.
/// </summary>
internal sealed class Fft
{
    public const int SmallestSize = 256;

    private readonly int rows;
    private readonly int columns;
    private readonly (float Cos, float Sin)[] roots;
    private readonly (float Cos, float Sin)[] twiddles;

    public Fft(int size)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(size, SmallestSize);
        ArgumentOutOfRangeException.ThrowIfEqual(BitOperations.IsPow2(size), false, nameof(size));
        columns = 1 << (BitOperations.Log2((uint)size) / 2);
        rows = size / columns;
        roots = [.. Enumerable.Range(0, rows / 2).Select(n => Root(n, rows))];
        twiddles = [.. Enumerable.Range(0, size).Select(n => Root((long)Reverse(n / columns, rows) * (n % columns), size))];
        (InputRe, InputIm, OutputRe, OutputIm) = (new float[size], new float[size], new float[size], new float[size]);
    }

    public int Size => InputRe.Length;

    public float[] InputRe { get; }

    public float[] InputIm { get; }

    public float[] OutputRe { get; }

    public float[] OutputIm { get; }

    /// <summary>Where a bin stands in the output. Negative bins are negative frequencies.</summary>
    public int PositionOf(int bin)
    {
        var (high, low) = Math.DivRem(bin & (Size - 1), rows);
        return (Reverse(high, columns) * rows) + Reverse(low, rows);
    }

    /// <summary>Fills the output, and spoils the input.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Transform()
    {
        TransformColumns(Vectors(InputRe), Vectors(InputIm), rows);
        TwiddleAndTranspose(InputRe, InputIm, OutputRe, OutputIm);
        TransformColumns(Vectors(OutputRe), Vectors(OutputIm), columns);
    }

    private static Span<Vector<float>> Vectors(Span<float> values) => MemoryMarshal.Cast<float, Vector<float>>(values);

    private static (float, float) Root(long n, int size) =>
        ((float)double.CosPi(2.0 * n / size), (float)-double.SinPi(2.0 * n / size));

    private static int Reverse(int index, int count)
    {
        var reversed = 0;
        for (var bit = 1; bit < count; bit <<= 1, index >>= 1)
        {
            reversed = (reversed << 1) | (index & 1);
        }

        return reversed;
    }

    /// <summary>
    /// Decimation in frequency down every column at once. It goes depth first, so that the halves stay in the cache.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TransformColumns(Span<Vector<float>> re, Span<Vector<float>> im, int height)
    {
        var (width, half, stride) = (re.Length / height, re.Length / 2, rows / height);
        for (var row = 0; row < height / 2; row++)
        {
            var (cos, sin) = (new Vector<float>(roots[row * stride].Cos), new Vector<float>(roots[row * stride].Sin));
            var upperRe = re.Slice(row * width, width);
            var upperIm = im.Slice(row * width, width);
            var lowerRe = re.Slice(half + (row * width), width);
            var lowerIm = im.Slice(half + (row * width), width);
            for (var n = 0; n < upperRe.Length; n++)
            {
                var (aRe, aIm, bRe, bIm) = (upperRe[n], upperIm[n], lowerRe[n], lowerIm[n]);
                upperRe[n] = aRe + bRe;
                upperIm[n] = aIm + bIm;
                lowerRe[n] = ((aRe - bRe) * cos) - ((aIm - bIm) * sin);
                lowerIm[n] = ((aRe - bRe) * sin) + ((aIm - bIm) * cos);
            }
        }

        if (height > 2)
        {
            TransformColumns(re[..half], im[..half], height / 2);
            TransformColumns(re[half..], im[half..], height / 2);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TwiddleAndTranspose(float[] fromRe, float[] fromIm, float[] toRe, float[] toIm)
    {
        // Rows a power of two apart share cache sets, so only a few are read at a time.
        const int Band = 4;
        var (height, width, turns) = (rows, columns, twiddles);
        for (var top = 0; top < height; top += Band)
        {
            for (var column = 0; column < width; column++)
            {
                for (var row = top; row < top + Band; row++)
                {
                    var (from, to) = ((row * width) + column, (column * height) + row);
                    var (re, im, turn) = (fromRe[from], fromIm[from], turns[from]);
                    toRe[to] = (re * turn.Cos) - (im * turn.Sin);
                    toIm[to] = (re * turn.Sin) + (im * turn.Cos);
                }
            }
        }
    }
}
