// Each thread has a half of its own in Gains, but two threads share each half of Levels.
RWStructuredBuffer<half> Gains : register(u0);
RWStructuredBuffer<half> Levels : register(u1);

[numthreads(64, 1, 1)]
void main(uint id : SV_DispatchThreadID)
{
    Gains[id] += (half)1;
    Levels[id / 2] = (half)id;
}
