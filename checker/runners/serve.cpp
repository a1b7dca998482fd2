// The command line and the output that all runners share. Shoal reads the lines that start with
// Adapter, Device, Progress, Abandoned, Error and End, and those of the histogram.
#include <algorithm>
#include <cctype>
#include <iomanip>
#include <iostream>

#include "checker/runners/tally.hpp"
#include "checker/runners/wire.hpp"

namespace shoal::runner {
namespace {

constexpr std::string_view usage =
    "usage: RUNNER --list\n"
    "       RUNNER [--adapter NUMBER|NAME] JOB...\n"
    "`shoal run` starts this program, and gives it jobs on standard input (-).\n";

std::string lowered(std::string text) {
  for (char& letter : text)
    letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return text;
}

std::size_t choose(const std::vector<std::string>& adapters, const std::string& wish) {
  const bool is_number = !wish.empty() && wish.find_first_not_of("0123456789") == std::string::npos;
  std::string known;
  for (std::size_t i = 0; i < adapters.size(); ++i) {
    if (is_number ? wish == std::to_string(i)
                  : lowered(adapters[i]).find(lowered(wish)) != std::string::npos) {
      return i;
    }
    known += (i == 0 ? "; there is " : ", ") + std::to_string(i) + " (" + adapters[i] + ")";
  }
  throw Missing(adapters.empty() ? "there is no adapter" : "no adapter is '" + wish + "'" + known);
}

void print(const Job& job, const Tally& tally) {
  std::cout << job.title << "\nHistogram (" << tally.counts.size() << " states)\n";
  for (const auto& [state, count] : tally.counts) {
    std::cout << std::left << std::setw(6) << count << ":>";
    for (std::size_t i = 0; i < state.size(); ++i) {
      const std::int64_t value = job.names[i].is_signed != 0
                                     ? std::int64_t{static_cast<std::int32_t>(state[i])}
                                     : std::int64_t{state[i]};
      std::cout << (i == 0 ? "" : " ") << job.names[i].text << '=' << value << ';';
    }
    std::cout << '\n';
  }
  if (tally.abandoned != 0) std::cout << "Abandoned " << tally.abandoned << '\n';
}

/// Whether the work was done. If not, it says why on one line.
bool attempt(const std::string& title, const std::function<void()>& work) {
  const auto report = [&](const char* kind, std::string message) {
    std::replace(message.begin(), message.end(), '\n', ' ');
    std::cout << title << (title.empty() ? "" : "\n") << "Error " << kind << ": " << message
              << '\n';
    return false;
  };
  try {
    work();
    return true;
  } catch (const Missing& error) {
    return report("missing", error.what());
  } catch (const Unsupported& error) {
    return report("unsupported", error.what());
  } catch (const std::exception& error) {
    return report("failed", error.what());
  }
}

/// An open device. A job that fails may have lost it, so the next one gets a new one.
class Device {
 public:
  Device(Driver& driver, std::size_t adapter) : driver_(driver), adapter_(adapter) {
    driver.open(adapter);
  }

  Tally run(const Job& job, const std::function<void(std::uint64_t)>& progress) {
    if (is_suspect_) driver_.reopen(adapter_);
    is_suspect_ = false;
    try {
      return run_job(driver_, job, progress);
    } catch (const Unsupported&) {
      throw;
    } catch (const std::exception&) {
      is_suspect_ = true;
      throw;
    }
  }

 private:
  Driver& driver_;
  std::size_t adapter_;
  bool is_suspect_ = false;
};

bool run_jobs(Device& device, const std::string& path) {
  const bool is_piped = path == "-";
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(
      is_piped ? stdin : std::fopen(path.c_str(), "rb"), close);
  if (!file) throw std::runtime_error("cannot read " + path);
  const auto progress = [&](std::uint64_t instances) {
    if (is_piped) std::cout << "Progress " << instances << std::endl;
  };
  bool all_ran = true;
  while (const std::optional<Job> job = read_job(file.get())) {
    if (!attempt(job->title, [&] { print(*job, device.run(*job, progress)); })) all_ran = false;
    std::cout << (is_piped ? "End" : "") << std::endl;
  }
  return all_ran;
}

}  // namespace

int serve(Driver& driver, const std::vector<std::string>& arguments) {
  const bool has_adapter = !arguments.empty() && arguments[0] == "--adapter";
  const std::size_t first_job = has_adapter ? 2 : 0;
  if (arguments.size() <= first_job || arguments[0] == "--help") {
    std::cerr << usage;
    return 2;
  }
  bool all_ran = true;
  const bool finished = attempt("", [&] {
    const std::vector<std::string> adapters = driver.adapters();
    if (arguments[0] == "--list") {
      for (const std::string& adapter : adapters) std::cout << "Adapter " << adapter << '\n';
      std::cout << "End\n";
      return;
    }
    const std::size_t adapter = choose(adapters, has_adapter ? arguments[1] : "");
    Device device(driver, adapter);
    std::cout << "Device " << adapters[adapter] << std::endl;
    for (std::size_t i = first_job; i < arguments.size(); ++i)
      all_ran = run_jobs(device, arguments[i]) && all_ran;
  });
  std::cout.flush();
  return finished && all_ran ? 0 : 1;
}

}  // namespace shoal::runner
