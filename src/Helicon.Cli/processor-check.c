/* The native build uses x86-64-v3 throughout, so no C# can run on an older processor, even to complain. This runs before the runtime starts. */
#include <stdio.h>
#include <stdlib.h>

__attribute__((constructor(101))) static void require_x86_64_v3(void)
{
    __builtin_cpu_init();
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") || !__builtin_cpu_supports("bmi") || !__builtin_cpu_supports("bmi2"))
    {
        fputs("error: this processor is too old for the native build of Helicon, which needs AVX2, FMA and BMI2 (x86-64-v3).\n"
              "Install the Helicon.Cli tool instead, or publish with -p:PublishAot=false. Both run on any processor that .NET supports.\n", stderr);
        _Exit(1);
    }
}
