#include "core/runtime/decimal.h"

#include <gtest/gtest.h>

#include <limits>

namespace nearwalk {
namespace {

TEST(Decimal, IsWhatTheCompilerMakesOfTheSameText) {
  EXPECT_EQ(parse_decimal("0.1"), 0.1);
  EXPECT_EQ(parse_decimal("-.5E3"), -.5E3);
  EXPECT_EQ(parse_decimal("7."), 7.);
  EXPECT_EQ(parse_decimal("9007199254740993.0001"), 9007199254740993.0001);
  EXPECT_EQ(parse_decimal("1e-999"), 0);
  EXPECT_EQ(parse_decimal("1e999"), std::numeric_limits<double>::infinity());
}

TEST(Decimal, TakesTheWholeTextOrNothing) {
  for (const char* text : {"", "-", ".", "0,5", "1 ", " 1", "+1", "1e", "0x10", "2k"})
    EXPECT_EQ(parse_decimal(text), std::nullopt) << text;
}

}  // namespace
}  // namespace nearwalk
