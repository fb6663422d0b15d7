// How pasted formulas are read: other spellings, two readings, and the hints for what is refused.

#include <fmt/format.h>

#include "adsweep/profile/chebyshev.hpp"
#include "adsweep/profile/profile.hpp"
#include "support/support.hpp"

namespace adsweep::profile {
namespace {

const std::vector<std::string> names{"s", "d", "c", "alpha", "sigma", "β", "a1"};

std::string reading(const std::string& text) { return to_string(parse(text, names)); }

std::string refusal(const std::string& text) {
  try {
    Profile{text};
  } catch (const FormulaError& error) {
    return error.cause();
  }
  return "accepted";
}

TEST(Reading, AFormulaWithTwoReadingsShowsBoth) {
  const std::vector<std::array<std::string, 3>> cases{
      {"exp(-(x-1)^2/2s^2)", "exp((-(x - 1)^2/2)*s^2)", "exp(-(x - 1)^2/(2*s^2))"},
      {"x^2/2(1+x^2)", "(x^2/2)*(1 + x^2)", "x^2/(2*(1 + x^2))"},
      {"x^4/(1+x)(2+x)", "(x^4/(1 + x))*(2 + x)", "x^4/((1 + x)*(2 + x))"},
      {"x^2/2\\sigma^2", "(x^2/2)*sigma^2", "x^2/(2*sigma^2)"},
      {"x/2\\left(1+x\\right)", "(x/2)*(1 + x)", "x/(2*(1 + x))"},
      {"x/sc", "(x/s)*c", "x/(s*c)"},
      {"x/2.5 10^-3", "(x/2.5)*10^(-3)", "x/(2.5*10^(-3))"},
      {"e^-2(x-1)^2", "e^(-2)*(x - 1)^2", "e^(-2*(x - 1)^2)"},
      {"x**3 +\n     -  0.01*x**4", "x^3 + (-0.01)*x^4", "x^3 + 0.01*x^4"},
      {"x**3*\r\n     -  Exp(x)", "x^3*(-exp(x))", "x^3*exp(x)"},
      {"x**3 +\n     2  x**4", "x^3 + 2*x^4", "x^3 + x^4"},
      {"2.5d-1", "2.5*d - 1", "0.25"},
      {"sinc x", "sin(c*x)", "sinc(x)"},
      {"x/2c + 2d-1.5", "(x/2)*c + 2*d - 1.5", "x/(2*c) + 2*d - 1.5"},
      {"dcosh(x)", "d*cosh(x)", "cosh(x)"}};
  for (const auto& [text, taken, other] : cases) {
    const Formula formula = parse(text, names);
    EXPECT_EQ(to_string(formula), reading(taken));
    EXPECT_NE(formula.warning.find(fmt::format("read as {}, not as {}. Brackets or * settle it",
                                               reading(taken), reading(other))),
              std::string::npos)
        << text << ": " << formula.warning;
    EXPECT_EQ(formula.warning.find('\n'), std::string::npos);
    EXPECT_EQ(parse(to_string(formula), names).warning, "") << text;
  }
}

TEST(Reading, AFormulaWithOneReadingHasNoWarning) {
  for (const char* text :
       {"1/2 x^2", "x^2/2*(1+x^2)", "x^2/(2(1+x^2))", "(x^2/2)(1+x^2)", "\\frac{1}{2}x^2", "½x²",
        "x^2/2\\,e^{-x}", "x^2exp(-x)", "10^-3x^4", "e^{-x}x^2", "2.5d - 1", "1.5 10^-3 x",
        "x**3\n     - 0.01*x**4", "x**3 +\n     +  0.01*x**4", "x^3 +\n  -0.01 x^4"}) {
    EXPECT_EQ(parse(text, names).warning, "") << text;
  }
}

TEST(Reading, OtherSpellingsAreRead) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"\\[Alpha] x + 2σx + \\beta", "alpha*x + 2*sigma*x + β"},
      {"a_1 + a_{1} + a₁", "a1 + a1 + a1"},
      {"x**3 +\n     &  0.01*x**4", "x^3 + 0.01*x^4"},
      {"x**3 +\n     *  0.01*x**4", "x^3 + 0.01*x^4"},
      {"x**3 + &\n  & 0.01*x**4", "x^3 + 0.01*x^4"},
      {"{\\rm sech}^2(x)", "sech(x)^2"},
      {"Sinc[x] + np.sinc(x + 1)", "sinc(x) + sinc(pi*(x + 1))"},
      {"J_0(x) + scipy.special.iv(2, x) + T_{3}^2(x)",
       "besselj(0, x) + besseli(2, x) + chebyshevt(3, x)^2"}};
  for (const auto& [text, plain] : cases) EXPECT_EQ(reading(text), plain);
  EXPECT_EQ(to_string(parse("2.5d-1")), "0.25");
}

TEST(Reading, NewFunctionsLeaveTheirNamesToParameters) {
  for (const std::string name : {"sinc", "besselj", "j0", "T1", "dexp", "chebval", "z", "float"}) {
    EXPECT_TRUE(is_free_name(name));
    EXPECT_EQ(to_string(parse(name + "(1 + x)", {name})), name + "*(1 + x)");
  }
}

TEST(Reading, HintsPointTheRightWay) {
  const std::vector<std::array<std::string, 3>> cases{
      {"1 + x^2/2 + O[x]^5", "remainder", "--param"},
      {"1 + x^2/2 + \\mathcal{O}(x^5)", "remainder", "--param"},
      {"1 + x^2/2 + f[x]", "Known names", "--param"},
      {"1 + x^2/2 + σ x^3", "--param σ=1", "Did you mean"},
      {"1 + x^2/2 + x^3 Erfi[x]", "not available", "Did you mean"},
      {"1 + x^2/2 + ...", "further terms", "unexpected"},
      {"data.csv", "adsweep fit data.csv", "atan"},
      {"data", "Known names", "Did you mean"},
      {"ocsh(x)", "Did you mean 'cosh'", "Known names"},
      {"b = x", "the variable is z", "--param"},
      {"B = z", "give b, not B", "unknown"},
      {"cosh(x) (* open", "never closed", "unknown"},
      {"1 + x^2 BesselJ[x, 0]", "order comes first", "analytic"},
      {"1 + x^2 BesselJ[1/2, x]", "whole number", "analytic"},
      {"1 + x^2 chebyshev(x, [1, 2], [1])", "include the boundary", "analytic"},
      {"1 + x^2 chebyshev(x, [2, 0], [1])", "[from, to]", "analytic"},
      {"1 + x^2 chebyshev(x, [1, 2, 3])", "[from, to]", "unknown"}};
  for (const auto& [text, hint, wrong_hint] : cases) {
    const std::string cause = refusal(text);
    EXPECT_NE(cause.find(hint), std::string::npos) << text << ": " << cause;
    EXPECT_EQ(cause.find(wrong_hint), std::string::npos) << text << ": " << cause;
  }
}

TEST(Reading, LongListsAreAbridgedForDisplay) {
  const std::string series = chebyshev_text(std::vector<double>(50, 0.25), 2);
  EXPECT_EQ(abridge("1 + " + series), "1 + chebyshev(z, [0, 2], [0.25, ...])");
}

}  // namespace
}  // namespace adsweep::profile
