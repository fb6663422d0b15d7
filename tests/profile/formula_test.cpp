#include <fmt/format.h>

#include <random>
#include <sstream>

#include "adsweep/base/numbers.hpp"
#include "adsweep/profile/profile.hpp"
#include "support/support.hpp"

namespace adsweep::profile {
namespace {

using testing::refuses;

double c0_at(const Profile& profile, double x) {
  return static_cast<double>(std::exp(profile.log_c0(x / gamma_extended)));
}

TEST(Formula, EveryNotationIsOneProfile) {
  std::istringstream lines(testing::read_source("tests/data/notations.txt"));
  int count = 0;
  for (std::string line; std::getline(lines, line); ++count) {
    SCOPED_TRACE(line);
    EXPECT_NEAR(c0_at(Profile(line), 1.5), 1 + 1.125 * std::exp(-1.5), 1e-14);
  }
  EXPECT_GE(count, 20);
}

TEST(Formula, EchoesHowItWasRead) {
  EXPECT_EQ(to_string(parse("1+1/2 x² Exp[-x]")), "1 + (1/2)*x^2*exp(-x)");
  EXPECT_EQ(to_string(parse("-x^2^3")), "-x^(2^3)");
}

TEST(Formula, RefusalsGiveTheCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"2 + x^2/2", "C0(0) must be 1"},
      {"1 + x + x^2/2", "linear term"},
      {"1 + x^4", "is zero"},
      {"cos(x)", "negative"},
      {"1 + x^2/2 + x^2.5", "analytic"},
      {"1 + x^2/2 + x^7*log(x)", "analytic"},
      {"1 + x^2/2 + exp(-1/x)", "analytic"},
      {"1 + abs(x)^2/2", "analytic"},
      {"cosj(x)", "Did you mean"},
      {"cosh(x", "\n"},
      {"1 + x^2/2 + x^3 √2x", "unclear"},
      {"1 + x^2/2 √1+x", "unclear"},
      {"1 + x^2/2 + x^3 sqrt 2 x", "unclear"},
      {"1 + x^2/2 e^-2x", "unclear"},
      {"1 + x^2/2 + x^3/2pi", "unclear"},
      {"1 + x^2/2 + 1½ x^3", "mixed number"},
      {"1 + x^2/2 + x^3 math.gamma(3)", "Gamma function"},
      {"1 + x^2/2 + x^3 Gamma[3]", "Gamma function"},
      {"1 + x^2/2 + x^3 tan^-1(x)", "atan(x)"},
      {"1 + x^2/2 + x^3 log10(1 + x)", "log(...)/log(10)"},
      {"", "empty"},
      {"1 + x^2/2" + std::string(5000, '+') + "0", "4096"},
      {std::string(200, '(') + "x" + std::string(200, ')'), "100"}};
  for (const auto& bad : cases) {
    EXPECT_TRUE(refuses<FormulaError>([&] { Profile{bad.first}; }, bad.second)) << bad.first;
  }
}

TEST(Formula, TheCaretStandsUnderTheCharacter) {
  EXPECT_TRUE(refuses([] { parse("1 + γ² + qq"); }, "    1 + γ² + qq\n             ^"));
}

/// A random expression in a random notation, with its value at x = 0.5.
class Expressions {
 public:
  struct Drawn {
    std::string text;
    double value;
  };
  explicit Expressions(unsigned seed) : random_(seed) {}

  Drawn draw(int depth) {
    if (depth == 0) {
      const int digit = 1 + pick(4);
      return pick(2) == 0 ? Drawn{one_of({"x", "X", "(γ u)"}), 0.5}
                          : Drawn{std::to_string(digit), 1.0 * digit};
    }
    const Drawn a = draw(depth - 1);
    const Drawn b = draw(pick(depth));
    switch (pick(6)) {
      case 0: return {fmt::format("{} + {}", a.text, b.text), a.value + b.value};
      case 1:
        return {fmt::format("{}{}({})", a.text, one_of({"-", " − "}), b.text), a.value - b.value};
      case 2:
        return {fmt::format("({}){}({})", a.text, one_of({"*", " ", "", "·"}), b.text),
                a.value * b.value};
      case 3:
        return {fmt::format("({})/(9 + ({}){})", a.text, b.text, one_of({"^2", "**2", "²"})),
                a.value / (9 + b.value * b.value)};
      case 4: return {fmt::format("Sin[({})/8]", a.text), std::sin(a.value / 8)};
      default: return {fmt::format("np.arctan(({})/8)", a.text), std::atan(a.value / 8)};
    }
  }
  int pick(int count) { return static_cast<int>(random_() % count); }
  std::string one_of(const std::vector<std::string>& choices) {
    return choices[random_() % choices.size()];
  }

 private:
  std::mt19937 random_;
};

TEST(FormulaProperty, RandomExpressionsHaveTheirValue) {
  for (unsigned seed = 0; seed < 200; ++seed) {
    const auto [text, value] = Expressions(seed).draw(3);
    SCOPED_TRACE(fmt::format("seed {}: {}", seed, text));
    EXPECT_NEAR(c0_at(Profile(fmt::format("1 + x^2/2 + x^4 ({})^2/100", text)), 0.5),
                1.125 + value * value / 1600, 1e-12 * (1 + value * value));
    const std::string printed = to_string(parse(text));
    EXPECT_EQ(to_string(parse(printed)), printed);
  }
}

TEST(FormulaProperty, JumbledTokensAreRefusedOrReadStably) {
  const std::vector<std::string> tokens{"x", "2", "1e", ".",      "e",  "sin", "(",
                                        ")", "[", "]",  "^",      "**", "/",   "-",
                                        "²", " ", ",",  "\\frac", "{",  "}",   "\xFF"};
  int accepted = 0;
  for (unsigned seed = 0; seed < 20'000; ++seed) {
    Expressions random(seed);
    std::string text;
    for (int count = 1 + random.pick(7); count > 0; --count) text += random.one_of(tokens);
    std::string printed;
    try {
      printed = to_string(parse(text));
    } catch (const FormulaError&) {
      continue;
    }
    ++accepted;
    EXPECT_EQ(to_string(parse(printed)), printed) << "seed " << seed << ": " << text;
  }
  EXPECT_GT(accepted, 500);
}

}  // namespace
}  // namespace adsweep::profile
