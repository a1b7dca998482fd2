// Numbers of each width, from inputs that the compiler cannot fold.
ByteAddressBuffer In : register(t0);
RWStructuredBuffer<uint> Out : register(u0);
RWStructuredBuffer<uint16_t3> Shorts : register(u1);
static const uint Primes[4] = {2, 3, 5, 7};
groupshared int64_t gsLeast;

[noinline] uint Twice(uint x, inout uint calls)
{
    ++calls;
    return 2 * x;
}

[numthreads(1, 1, 1)]
void main()
{
    uint a = In.Load(0);
    int b = In.Load<int>(4);
    uint64_t wide = (uint64_t)a * 0x100000001ull + (int64_t)b;
    Out[0] = (uint)wide;
    Out[1] = (uint)(wide >> 32);
    Out[2] = b / 2;
    Out[3] = firstbithigh(a);
    Out[4] = Primes[a & 3];
    Out[5] = asuint16(In.Load<half>(8) * (half)a);
    Out[6] = dot4add_i8packed(0x01ff0203, a | 0x01010100, b);
    uint calls = 0;
    for (uint i = 0; i < a; ++i)
        Out[7] += Twice(i, calls);
    switch (calls)
    {
    case 5:
    case 6: Out[8] = 1; break;
    default: Out[8] = 2; break;
    }
    gsLeast = 1;
    InterlockedMin(gsLeast, (int64_t)b);
    Out[9] = (uint)(gsLeast >> 32);
    Shorts[1] = uint16_t3(1, (uint16_t)b, 3);
}
