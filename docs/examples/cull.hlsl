// Packs the visible instances of each group into its part of a list.
cbuffer View { float4 Plane; };
StructuredBuffer<float4> Spheres;
RWStructuredBuffer<uint> Packed;

groupshared uint visible[32];

[numthreads(32, 1, 1)]
void main(uint id : SV_DispatchThreadID, uint me : SV_GroupIndex)
{
    float4 sphere = Spheres[id];
    visible[me] = dot(Plane, float4(sphere.xyz, 1)) >= -sphere.w;

    uint before = 0;
    for (uint other = 0; other < me; ++other)
        before += visible[other];

    if (visible[me])
        Packed[id - me + before] = id;
}
