// Counts the pixels that are shaded, with a plain += where an atomic is needed.
RWStructuredBuffer<uint> Shaded : register(u1);

float4 main(float4 position : SV_Position, float4 colour : COLOR) : SV_Target
{
    Shaded[0] += 1;
    return colour;
}
