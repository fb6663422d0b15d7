#pragma once

#include <span>
#include <string>
#include <string_view>

// The one place for the words that explain columns. The help and the report show them, and a test
// holds the manual to them.
namespace adsweep::cli {

struct Term {
  std::string_view columns;  ///< separated by a comma and a space
  std::string_view meaning;
};

std::span<const Term> row_terms();
std::span<const Term> trial_terms();

/// The terms under a heading, as a command's help shows them.
std::string explain_terms(std::string_view heading, std::span<const Term> terms);

}  // namespace adsweep::cli
