// Writes the texture of the heap that it reads, through a second variable.
cbuffer Indices : register(b0)
{
    uint From;
    uint To;
};

[numthreads(8, 8, 1)]
void main(uint2 id : SV_DispatchThreadID)
{
    RWTexture2D<float> source = ResourceDescriptorHeap[From];
    RWTexture2D<float> target = ResourceDescriptorHeap[From];
    target[id] = source[id] + source[id + uint2(1, 0)];
}
