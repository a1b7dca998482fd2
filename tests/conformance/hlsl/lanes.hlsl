// Lanes leave a loop one key at a time, and then read across a square quad.
RWStructuredBuffer<uint> Out[2] : register(u0);

[WaveSize(8)]
[numthreads(4, 2, 1)]
void main(uint3 id : SV_GroupThreadID, uint index : SV_GroupIndex)
{
    uint key = index % 3;
    uint peers = 0;
    for (;;)
    {
        if (WaveReadLaneFirst(key) == key)
        {
            peers = WaveActiveCountBits(true);
            break;
        }
    }
    Out[NonUniformResourceIndex(id.y)][id.x] = 10 * QuadReadAcrossY(index) + peers;
}
