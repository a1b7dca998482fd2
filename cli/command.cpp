#include "cli/command.hpp"

namespace shoal::cli {

std::vector<Option> with_batch_options(commands::Batch& batch, std::vector<Option> own,
                                       const std::string& on_timeout) {
  own.insert(
      own.end(),
      {
          {"--json", "", "Print JSON Lines", Switch{&batch.json}},
          {"-j,--jobs", "N", "The cores to use (all)", Count{&batch.jobs, 1, max_jobs}},
          {"--timeout", "SECONDS", on_timeout, Seconds{&batch.timeout}},
          {"--max-memory", "MB", "A search that takes the process past this is Undecided",
           Text{&batch.max_memory}},
          {"--shard", "I/N", "Take every Nth file, from the Ith (counted from 1)",
           Text{&batch.shard}},
          {"--junit", "FILE", "Also write the results there, as JUnit XML", Text{&batch.junit}},
      });
  return with_shader_options(batch.shaders, std::move(own));
}

std::vector<Option> with_shader_options(ShaderOptions& shaders, std::vector<Option> own) {
  own.insert(
      own.end(),
      {
          {"--entry", "NAME", "The entry point of a source file (main)",
           OptionalText{&shaders.entry}},
          {"--profile", "NAME", "The profile for HLSL (cs_6_0)", OptionalText{&shaders.profile}},
          {"-D", "NAME[=VALUE]", "Define a macro; may be repeated", Texts{&shaders.defines}},
          {"-I", "DIR", "Search there for includes; may be repeated", Texts{&shaders.includes}},
          {"--override", "NAME=VALUE",
           "Set an override or a specialisation constant; may be repeated",
           Texts{&shaders.overrides}},
          {"--wave-size", "N", "The lanes of a wave (each size that the shader allows)",
           Count{&shaders.wave_size, 1, max_wave_size}},
          {"--dxc", "PROGRAM", "The HLSL compiler ($SHOAL_DXC, or dxc)",
           OptionalText{&shaders.dxc}},
          {"--dxc-arg", "ARGUMENT", "Give DXC this too; may be repeated",
           Texts{&shaders.dxc_arguments}},
          {"--glslang", "PROGRAM", "The GLSL compiler ($SHOAL_GLSLANG, or glslangValidator)",
           OptionalText{&shaders.glslang}},
      });
  return own;
}

}  // namespace shoal::cli
