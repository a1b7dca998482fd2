// Reads one texture of the heap and writes another of the same type.
cbuffer Indices : register(b0)
{
    uint From;
    uint To;
};

[numthreads(8, 8, 1)]
void main(uint2 id : SV_DispatchThreadID)
{
    RWTexture2D<float> source = ResourceDescriptorHeap[From];
    RWTexture2D<float> target = ResourceDescriptorHeap[To];
    target[id] = source[id] + source[id + uint2(1, 0)];
}
