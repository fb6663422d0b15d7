#include "adsweep/store/metric_file.hpp"

#include <fmt/format.h>
#include <hdf5_hl.h>
#include <unistd.h>

#include "adsweep/base/text.hpp"
#include "adsweep/base/version.hpp"
#include "adsweep/spectral/simd.hpp"
#include "adsweep/store/merge.hpp"
#include "library.hpp"

namespace adsweep::store {
namespace {

using hdf5::check;
using hdf5::Handle;
using hdf5::write_attribute;

constexpr long long metric_format_version = 1;

Handle write_array(hid_t file, const std::string& name, const std::vector<hsize_t>& shape,
                   const std::vector<double>& values, const std::string& description,
                   const std::string& axes) {
  const Handle space(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
  Handle array(
      H5Dcreate2(file, name.c_str(), H5T_IEEE_F64LE, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
  check(H5Dwrite(array, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
  write_attribute(array, "description", description);
  write_attribute(array, "axes", axes);
  check(H5Dflush(array));
  return array;
}

void write_arrays(hid_t file, const tuning::Metric& metric) {
  const hsize_t rays = metric.tau.size();
  const hsize_t places = metric.z.size();
  const Handle tau =
      write_array(file, "tau", {rays}, metric.tau,
                  "The proper time at which an ingoing ray leaves the boundary", "tau");
  const Handle z =
      write_array(file, "z", {places}, metric.z, "1/r, where r is affine along the ray", "z");
  // As dimension scales, they are the coordinates that netCDF and xarray show.
  check(H5DSset_scale(tau, "tau"));
  check(H5DSset_scale(z, "z"));
  for (const tuning::MetricFieldInfo& info : tuning::metric_fields) {
    const std::vector shape = info.depends_on_z ? std::vector{rays, places} : std::vector{rays};
    const std::string axes = info.depends_on_z ? "tau, z" : "tau";
    const std::string name(info.name);
    const auto& [values, errors] = metric.*info.member;
    for (const Handle& array :
         {write_array(file, name, shape, values, std::string(info.description), axes),
          write_array(file, name + "_err", shape, errors, "The absolute error of " + name, axes)}) {
      check(H5DSattach_scale(array, tau, 0));
      if (info.depends_on_z) check(H5DSattach_scale(array, z, 1));
    }
  }
}

void write_state(hid_t file, const profile::Definition& definition,
                 const tuning::Options& options) {
  write_attribute(file, "profile", to_string(definition));
  const Handle parameters(H5Gcreate2(file, "parameters", H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
  for (std::size_t i = 0; i < definition.parameters.size(); ++i) {
    hdf5::write_real_attribute(parameters, definition.formula->parameters[i].c_str(),
                               definition.parameters[i]);
  }
  if (definition.kind == profile::Kind::b) {
    hdf5::write_real_attribute(file, "tau0", definition.tau0);
    hdf5::write_real_attribute(file, "eps0", definition.eps0);
  } else {
    write_attribute(file, "lapse", static_cast<long long>(tuning::resolve(options.lapse)));
  }
  for (const tuning::SettingInfo& info : tuning::setting_infos) {
    hdf5::write_real_attribute(file, std::string(info.key).c_str(), options.settings.*info.member);
  }
}

void write_description(hid_t file, const tuning::Accuracy& accuracy) {
  write_attribute(file, "format", "adsweep metric");
  write_attribute(file, "format_version", metric_format_version);
  write_attribute(file, "line_element",
                  "ds^2 = -A dtau^2 + 2 dr dtau + Sigma^2 (e^B dx_perp^2 + e^(-2B) dy^2)");
  write_attribute(file, "gauge", "z = 1/r, and r is not shifted: A = r^2 - pi^4 eps/r^2 + ...");
  write_attribute(file, "units",
                  "The AdS radius is 1, and eps = T^4. A profile C0 has T(0) = 1, and a state on a "
                  "ray keeps the units of tau0 and eps0.");
  write_attribute(file, "missing", "NaN stands where the runs end, behind the apparent horizon");
  write_attribute(file, "status", std::string(name_of(accuracy.status())));
  write_attribute(file, "message", accuracy.message);
  hdf5::write_real_attribute(file, "error", accuracy.error);
  write_attribute(file, "version", std::string(version()));
  write_attribute(file, "commit", std::string(commit()));
  write_attribute(file, "instruction_set", std::string(spectral::instruction_set()));
}

}  // namespace

void check_metric_path(const Path& path) {
  if (path.empty()) throw InputError("the file's name is empty");
  std::error_code ignored;
  const auto status = std::filesystem::status(path, ignored);
  if (!path.has_filename() || (exists(status) && !is_regular_file(status))) {
    throw InputError(
        fmt::format("cannot write {}: it is not a plain file", printable(path.string())));
  }
  if (::access((path.parent_path() / ".").c_str(), W_OK) != 0) {
    throw InputError(file_error("write", path, errno).what());
  }
}

void write_metric(const Path& path, const tuning::Metric& metric,
                  const profile::Definition& definition, const tuning::Options& options) {
  if (metric.tau.empty()) throw InputError("the metric has no values");
  const TemporaryFile temporary(path);
  try {
    Handle file(
        H5Fcreate(temporary.path().c_str(), H5F_ACC_EXCL, H5P_DEFAULT, hdf5::access_list()));
    write_description(file, metric.accuracy);
    write_state(file, definition, options);
    write_arrays(file, metric);
    file.close();
    publish(temporary.path(), path);
  } catch (const hdf5::Error& error) {
    if (error.error_number != 0) throw file_error("write", path, error.error_number);
    throw SystemError(fmt::format("cannot write {}: {}", printable(path.string()), error.what()));
  }
}

}  // namespace adsweep::store
