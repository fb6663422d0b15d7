#include <adsweep/adsweep.hpp>
#include <iostream>

int main() {
  const adsweep::profile::Profile profile("cosh(x)");
  const adsweep::tuning::Row row = adsweep::tuning::tune(profile).row;
  std::cout << name_of(row.status()) << ": w_th = " << row.w_th.value << " +- " << row.w_th.error
            << '\n';
  return row.status() == adsweep::tuning::Status::ok ? 0 : 1;
}
