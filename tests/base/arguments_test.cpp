#include <unistd.h>

#include "adsweep/base/numbers.hpp"
#include "adsweep/base/numerics.hpp"
#include "support/support.hpp"

namespace adsweep {
namespace {

TEST(BaseArguments, InterpolationNeedsAValueAtEachPlace) {
  const std::vector x{0.0, 1.0, 2.0};
  EXPECT_TRUE(testing::refuses([&] { interpolate(x, {}, 0.5); }, "one value for each place"));
  EXPECT_TRUE(testing::refuses([&] { interpolate(x, x, 0.5, 0); }, "at least one point"));
  EXPECT_TRUE(testing::refuses([] { Stencil({}, 0.5, 4); }, "at least one point"));
  EXPECT_TRUE(std::isnan(interpolate({}, {}, 0.5)));
  EXPECT_TRUE(std::isnan(interpolate(x, x, missing)));
}

TEST(BaseArguments, ARootNeedsAFunctionAndABracket) {
  EXPECT_TRUE(testing::refuses([] { find_root({}, 0, 1); }, "needs a function"));
  const auto f = [](double x) { return std::tanh(x); };
  for (const auto& [low, high] : {std::pair{1.0, -1.0}, {1, 2}, {missing, 1}, {-1, infinity}}) {
    EXPECT_TRUE(std::isnan(find_root(f, low, high))) << low << " " << high;
  }
}

TEST(BaseArguments, TheLargestLimitReadsAWholePipe) {
  std::array<int, 2> ends{};
  ASSERT_EQ(::pipe(ends.data()), 0);
  const Descriptor reader(ends[0]);
  ASSERT_EQ(::write(Descriptor(ends[1]).get(), "whole", 5), 5);
  EXPECT_EQ(read_input("/dev/fd/" + std::to_string(ends[0]), SIZE_MAX), "whole");
}

}  // namespace
}  // namespace adsweep
