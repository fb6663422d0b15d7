// The compiled part of the Python package. The package's own modules give it types and
// documentation. Each other file of this folder adds its functions through one bind_ function.

#include <fmt/format.h>

#include <algorithm>

#include "adsweep/base/text.hpp"
#include "adsweep/base/version.hpp"
#include "adsweep/profile/ray_formula.hpp"
#include "adsweep/spectral/simd.hpp"
#include "arguments.hpp"

namespace adsweep::python {
namespace {

Definition define(const std::string& formula, const std::vector<std::string>& names,
                  const std::vector<double>& values, bool v_plus, double tau0, double eps0,
                  std::optional<double> input_error) {
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (!profile::is_free_name(names[i]) || !std::isfinite(values.at(i))) {
      throw InputError(fmt::format(
          "the parameter '{}' needs a finite value, and a name that is not yet in use, as x, u, e "
          "and the functions are",
          printable(names[i])));
    }
  }
  const bool on_ray = !std::isnan(tau0) || !std::isnan(eps0);
  const auto kind = on_ray ? profile::Kind::b : v_plus ? profile::Kind::v_plus : profile::Kind::c0;
  Definition definition =
      profile::define_with_ray(formula, names, values, kind, profile::ray_text(tau0, eps0));
  definition.input_error = input_error.value_or(definition.input_error);
  if (v_plus && definition.kind != profile::Kind::v_plus) {
    throw InputError("v_plus=True contradicts the formula's left-hand side, or tau0 and eps0");
  }
  if (on_ray && definition.kind != profile::Kind::b) {
    throw InputError("tau0 and eps0 belong to a state on a ray, whose formula reads 'b = ...'");
  }
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (!uses_parameter(*definition.formula, i)) {
      throw InputError(fmt::format("the formula does not use the parameter '{}'", names[i]));
    }
  }
  // A formula may use tau0 and eps0 as parameters.
  const auto ray_value = [&](const std::string& name, double given) {
    const auto at = std::ranges::find(names, name);
    if (at == names.end() || definition.kind != profile::Kind::b) return given;
    const double parameter = values[at - names.begin()];
    if (!std::isnan(given) && given != parameter) {
      throw InputError(fmt::format("{0} and the parameter {0} must have the same value", name));
    }
    return parameter;
  };
  definition.tau0 = ray_value("tau0", tau0);
  definition.eps0 = ray_value("eps0", eps0);
  check_admissible(definition, 2);
  return definition;
}

py::handle error_types;  ///< the module adsweep.errors

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature.
void translate(std::exception_ptr thrown) {
  const auto raise = [](const char* type, const std::exception& error) {
    PyErr_SetString(error_types.attr(type).ptr(), error.what());
  };
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    raise("InputError", error);
  } catch (const Interrupted& error) {
    raise("Interrupted", error);
  }
}

}  // namespace

tuning::Settings to_settings(const Numbers& given) {
  tuning::Settings settings;
  for (const auto& [key, value] : given) {
    const auto* info = std::ranges::find(tuning::setting_infos, key, &tuning::SettingInfo::key);
    if (info == tuning::setting_infos.end()) {
      std::vector<std::string> known(tuning::setting_infos.size());
      for (std::size_t i = 0; i < known.size(); ++i) known[i] = tuning::setting_infos[i].key;
      throw InputError(fmt::format("there is no setting '{}'.{} The settings are {}",
                                   printable(key), suggestion(key, known), join(known, ", ")));
    }
    check_setting(*info, value);
    settings.*info->member = value;
  }
  return settings;
}

void check_count(std::string_view name, int count, int least, int most) {
  if (count < least || count > most) {
    throw InputError(fmt::format("{} must be from {} to {}, not {}", name, least, most, count));
  }
}

void bind_analysis(py::module_& module);
void bind_bulk(py::module_& module);
void bind_probes(py::module_& module);
void bind_fit(py::module_& module);
void bind_solver(py::module_& module);

PYBIND11_MODULE(_native, module) {
  prepare_interrupts();
  error_types = py::module_::import("adsweep.errors").release();
  py::register_local_exception_translator(translate);
  module.attr("version") = to_str(version());
  py::class_<Definition>(module, "State")
      .def(py::init(&define), "formula"_a, "names"_a, "values"_a, "v_plus"_a, "tau0"_a, "eps0"_a,
           "input_error"_a = py::none())
      .def_property_readonly("warning", [](const Definition& own) { return own.formula->warning; });
  module.def("use_instruction_set", spectral::use_instruction_set);
  bind_analysis(module);
  bind_bulk(module);
  bind_probes(module);
  bind_fit(module);
  bind_solver(module);
}

}  // namespace adsweep::python
