#include "adsweep/profile/chebyshev.hpp"

#include <fmt/format.h>

#include <cmath>
#include <vector>

#include "adsweep/base/errors.hpp"
#include "adsweep/base/text.hpp"

namespace adsweep::profile {

std::string chebyshev_text(std::span<const double> coefficients, double end,
                           std::string_view argument) {
  constexpr double smallest_number = 1e-299;  // formulas refuse what is near underflow
  if (!(end > 0 && std::isfinite(end))) throw InputError("a range must end at a positive number");
  if (coefficients.empty() || coefficients.size() > most_chebyshev_terms) {
    throw InputError(fmt::format("a Chebyshev series has 1 to {} terms", most_chebyshev_terms));
  }
  std::vector<std::string> numbers;
  for (const double c : coefficients) {
    if (!std::isfinite(c)) throw InputError("a Chebyshev coefficient is not a finite number");
    numbers.push_back(fmt::format("{}", std::abs(c) < smallest_number ? 0 : c));
  }
  return fmt::format("chebyshev({}, [0, {}], [{}])", argument, end, join(numbers, ", "));
}

std::string abridge(std::string_view formula) {
  constexpr std::size_t longest_list = 60;  // in bytes
  std::string text(formula);
  for (auto open = text.find('['); open != std::string::npos; open = text.find('[', open + 1)) {
    const std::size_t close = text.find_first_of("[]", open + 1);
    if (close == std::string::npos || text[close] != ']' || close - open <= longest_list) continue;
    const std::size_t comma = text.find(',', open);
    if (comma < close) text.replace(comma, close - comma, ", ...");
  }
  return text;
}

}  // namespace adsweep::profile
