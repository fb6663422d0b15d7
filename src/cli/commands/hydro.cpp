#include <fmt/format.h>

#include <iostream>
#include <nlohmann/json.hpp>

#include "adsweep/hydro/gradient_series.hpp"
#include "adsweep/hydro/thermalization.hpp"
#include "cli/commands.hpp"
#include "cli/shared_options.hpp"

namespace adsweep::cli {
namespace {

std::vector<double> up_to(int order, std::span<const double> coefficients) {
  return {coefficients.begin(),
          coefficients.begin() + std::min<std::ptrdiff_t>(order + 1, std::ssize(coefficients))};
}

int print_gradient_series(int order, table::Format format) {
  const std::vector<double> f = up_to(order, hydro::f_coefficients());
  const std::vector<double> temperature = up_to(order, hydro::temperature_coefficients());
  std::vector<double> anisotropy{0};
  for (int k = 1; k <= order; ++k) anisotropy.push_back(hydro::anisotropy_per_f * f[k]);

  if (format == table::Format::json) {
    const hydro::Criterion usual;
    const nlohmann::ordered_json json{
        {"f", f},
        {"anisotropy", anisotropy},
        {"temperature", temperature},
        {"criterion", {{"threshold", usual.threshold}, {"order", usual.order}}},
        {"transient",
         {{"decay", hydro::transient_decay}, {"frequency", hydro::transient_frequency}}}};
    std::cout << json.dump(2) << '\n';
    return success;
  }
  std::cout << "f = (tau/w) dw/dtau  = sum of f[k] w^-k, where w = tau T\n"
               "(p_T - p_L)/(eps/3)  = sum of a[k] w^-k\n"
               "T = eps^(1/4)        = Lambda (Lambda tau)^(-1/3) times the sum of t[k] (Lambda "
               "tau)^(-2k/3)\n"
               "The series diverge, and s_f is Lambda^2.\n\n"
            << fmt::format("  k   {:<24}{:<24}{}\n", "f[k]", "a[k]", "t[k]");
  for (std::size_t k = 0; k < f.size(); ++k) {
    std::cout << fmt::format(
        "{:3}  {:< 24.15g}{:< 24.15g}{}\n", k, f[k], anisotropy[k],
        k < temperature.size() ? fmt::format("{: .15g}", temperature[k]) : " -");
  }
  return success;
}

}  // namespace

void add_hydro(CommandLine& line) {
  struct Arguments {
    int order = hydro::highest_order;
    table::Format format = table::Format::text;
  };
  const auto a = std::make_shared<Arguments>();
  Options options = line.add_command("hydro", "Print the gradient series of hydrodynamics",
                                     "adsweep hydro --order 3",
                                     [a] { return print_gradient_series(a->order, a->format); });
  options.count("--order", a->order, fmt::format("The highest order (default {})", a->order), 0,
                hydro::highest_order);
  add_format(options, a->format);
}

}  // namespace adsweep::cli
