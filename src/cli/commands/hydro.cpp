#include <fmt/format.h>

#include <algorithm>
#include <iostream>
#include <nlohmann/json.hpp>

#include "adsweep/hydro/attractor.hpp"
#include "adsweep/hydro/gradient_series.hpp"
#include "adsweep/hydro/physical_units.hpp"
#include "adsweep/hydro/thermalization.hpp"
#include "adsweep/hydro/transient.hpp"
#include "adsweep/table/csv.hpp"
#include "cli/commands.hpp"
#include "cli/lists.hpp"
#include "cli/shared_options.hpp"

namespace adsweep::cli {
namespace {

std::vector<double> up_to(int order, std::span<const double> coefficients) {
  return {coefficients.begin(),
          coefficients.begin() + std::min<std::ptrdiff_t>(order + 1, std::ssize(coefficients))};
}

nlohmann::ordered_json modes_as_json() {
  const auto pair = [](std::complex<double> z) { return std::array{z.real(), z.imag()}; };
  nlohmann::ordered_json all;
  for (const hydro::Mode& mode : hydro::modes()) {
    nlohmann::ordered_json phi;
    for (const std::complex<double> term : mode.phi) phi.push_back(pair(term));
    all.push_back({{"Omega", pair(mode.Omega)}, {"beta", pair(mode.beta)}, {"phi", phi}});
  }
  return all;
}

void print_modes(int order) {
  const auto& [lowest, second] = hydro::modes();
  const auto line = [](const std::string& name, std::complex<double> a, std::complex<double> b) {
    const auto text = [](auto z) { return fmt::format("{: .12g} {:+.12g} i", z.real(), z.imag()); };
    std::cout << fmt::format("{:>7}  {:<44}{}\n", name, text(a), text(b));
  };
  std::cout << "Each mode adds Re[C w^beta exp(-Omega w) sum of phi[k] w^-k] to the attractor's "
               "anisotropy.\n\n"
            << fmt::format("{:10}{:<44}{}\n", "", "the lowest mode", "the second mode");
  line("Omega", lowest.Omega, second.Omega);
  line("beta", lowest.beta, second.beta);
  for (int k = 0; k <= order && k < std::ssize(lowest.phi); ++k) {
    line(fmt::format("phi[{}]", k), lowest.phi.at(k), second.phi.at(k));
  }
  std::cout << '\n';
}

int print_attractor(const std::vector<double>& points, table::Format format) {
  nlohmann::ordered_json json;
  const bool as_json = format == table::Format::json;
  if (!as_json) std::cout << "w,anisotropy,anisotropy_err,f\n";
  for (const double w : points) {
    const auto [value, error] = hydro::attractor(w);
    const double f = hydro::f_of_w(w, hydro::attractor_order);
    if (as_json) {
      json.push_back({{"w", w}, {"anisotropy", value}, {"anisotropy_err", error}, {"f", f}});
    } else {
      std::cout << fmt::format("{},{},{},{}\n", table::csv_number(w), table::csv_number(value),
                               table::csv_number(error), table::csv_number(f));
    }
  }
  if (as_json) std::cout << json.dump() << '\n';
  if (std::ranges::min(points) < hydro::least_attractor_w) {
    notify(fmt::format("the attractor is not known below w = {}, so those points are empty",
                       hydro::least_attractor_w));
  }
  return success;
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
         {{"decay", hydro::transient_decay}, {"frequency", hydro::transient_frequency}}},
        {"modes", modes_as_json()},
        {"hbar_c", hydro::hbar_c}};
    std::cout << json.dump(2) << '\n';
    return success;
  }
  print_modes(order);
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
    std::vector<double> attractor;
    table::Format format = table::Format::text;
  };
  const auto a = std::make_shared<Arguments>();
  Options options =
      line.add_command("hydro", "Print the gradient series and its transients, or the attractor",
                       "adsweep hydro --order 3", [a] {
                         return a->attractor.empty() ? print_gradient_series(a->order, a->format)
                                                     : print_attractor(a->attractor, a->format);
                       });
  options.count("--order", a->order, fmt::format("The highest order (default {})", a->order), 0,
                hydro::highest_order);
  options.read("--attractor", "LIST",
               "Print the attractor at these w, as CSV: 0.5,1,2 or FROM:TO:COUNT",
               [a](const std::string& text) { a->attractor = parse_list(text); });
  add_format(options, a->format);
}

}  // namespace adsweep::cli
