#include "render/look/palette.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <string_view>

namespace nearwalk {
namespace {

/// Found by a search in Oklab among colours of low chroma, for the greatest distance between any two, away from the
/// colours of the roles.
constexpr std::array<std::uint32_t, class_colour_count> classes_on_white = {
    0x6E6EB2, 0xF6BA82, 0x5E8646, 0x76DAEE, 0x96C282, 0xA2AAEE, 0xA25A6A, 0xFAAED6, 0x469EAE, 0xBA8246,
    0xE28E86, 0xAA8282, 0xBACAEA, 0xBEAA86, 0xAA7EBA, 0x6696D2, 0x867656, 0x9AA256, 0x8EBAB6, 0xC6A2BA};
constexpr std::array<std::uint32_t, class_colour_count> classes_on_dark = {
    0x4E4E86, 0xC28E5E, 0x3E622A, 0x46AABA, 0x6A965E, 0x7A7EBE, 0x7E3E56, 0xBA96B2, 0x227682, 0x8E5E26,
    0xAE665E, 0x7E5E62, 0x9AA6CA, 0x927E5E, 0x7E5A8E, 0x466EA2, 0x62563A, 0x72762E, 0x628E86, 0x96768A};

// The 256 colours of each, as matplotlib has them. viridis is by Smith, van der Walt and Firing; cividis by Nuñez,
// Anderton and Renslow.
constexpr std::string_view viridis =
    "44015444025645045745055946075a46085c460a5d460b5e470d60470e6147106347116447136548146748166848176948186a481a6c481b6d"
    "481c6e481d6f481f70482071482173482374482475482576482677482878482979472a7a472c7a472d7b472e7c472f7d46307e46327e46337f"
    "463480453581453781453882443983443a83443b84433d84433e85423f854240864241864142874144874045884046883f47883f48893e4989"
    "3e4a893e4c8a3d4d8a3d4e8a3c4f8a3c508b3b518b3b528b3a538b3a548c39558c39568c38588c38598c375a8c375b8d365c8d365d8d355e8d"
    "355f8d34608d34618d33628d33638d32648e32658e31668e31678e31688e30698e306a8e2f6b8e2f6c8e2e6d8e2e6e8e2e6f8e2d708e2d718e"
    "2c718e2c728e2c738e2b748e2b758e2a768e2a778e2a788e29798e297a8e297b8e287c8e287d8e277e8e277f8e27808e26818e26828e26828e"
    "25838e25848e25858e24868e24878e23888e23898e238a8d228b8d228c8d228d8d218e8d218f8d21908d21918c20928c20928c20938c1f948c"
    "1f958b1f968b1f978b1f988b1f998a1f9a8a1e9b8a1e9c891e9d891f9e891f9f881fa0881fa1881fa1871fa28720a38620a48621a58521a685"
    "22a78522a88423a98324aa8325ab8225ac8226ad8127ad8128ae8029af7f2ab07f2cb17e2db27d2eb37c2fb47c31b57b32b67a34b67935b779"
    "37b87838b9773aba763bbb753dbc743fbc7340bd7242be7144bf7046c06f48c16e4ac16d4cc26c4ec36b50c46a52c56954c56856c66758c765"
    "5ac8645cc8635ec96260ca6063cb5f65cb5e67cc5c69cd5b6ccd5a6ece5870cf5773d05675d05477d1537ad1517cd2507fd34e81d34d84d44b"
    "86d54989d5488bd6468ed64590d74393d74195d84098d83e9bd93c9dd93ba0da39a2da37a5db36a8db34aadc32addc30b0dd2fb2dd2db5de2b"
    "b8de29bade28bddf26c0df25c2df23c5e021c8e020cae11fcde11dd0e11cd2e21bd5e21ad8e219dae319dde318dfe318e2e418e5e419e7e419"
    "eae51aece51befe51cf1e51df4e61ef6e620f8e621fbe723fde725";
constexpr std::string_view cividis =
    "00224e00234f00245100255300255400265600275800285900285b00295d002a5f002a61002b62002c64002c66002d68002e6a002e6c002f6d"
    "00306f0030700031700031710132710533710833700c34700f357012357014367016377018376f1a386f1c396f1e3a6f203a6f213b6e233c6e"
    "243c6e263d6e273e6e293f6e2a3f6d2b406d2d416d2e416d2f426d31436d32436d33446d34456c35456c36466c38476c39486c3a486c3b496c"
    "3c4a6c3d4a6c3e4b6c3f4c6c404c6c414d6c424e6c434e6c444f6c45506c46516c47516c48526c49536c4a536c4b546c4c556c4d556c4e566c"
    "4f576c50576c51586d52596d535a6d545a6d555b6d555c6d565c6d575d6d585e6d595e6e5a5f6e5b606e5c616e5d616e5e626e5e636f5f636f"
    "60646f61656f62656f636670646770656870656870666970676a71686a71696b716a6c716b6d726c6d726c6e726d6f726e6f736f7073707173"
    "7172747272747273747374757474757575757676767777767777777878777979777a7a787b7a787c7b787d7c787e7c787e7d787f7e78807f78"
    "817f788280798381798482798582798683798784788885788985788a86788b87788c88788d88788e89788f8a78908b78918b78928c78928d78"
    "938e78948e77958f779690779791779892779992779a93769b94769c95769d95769e96769f9775a09875a19975a29975a39a74a49b74a59c74"
    "a69c74a79d73a89e73a99f73aaa073aba072aca172ada272aea371afa471b0a571b1a570b3a670b4a76fb5a86fb6a96fb7a96eb8aa6eb9ab6d"
    "baac6dbbad6dbcae6cbdae6cbeaf6bbfb06bc0b16ac1b26ac2b369c3b369c4b468c5b568c6b667c7b767c8b866c9b965cbb965ccba64cdbb63"
    "cebc63cfbd62d0be62d1bf61d2c060d3c05fd4c15fd5c25ed6c35dd7c45cd9c55cdac65bdbc75adcc859ddc858dec958dfca57e0cb56e1cc55"
    "e2cd54e4ce53e5cf52e6d051e7d150e8d24fe9d34eead34cebd44bedd54aeed649efd748f0d846f1d945f2da44f3db42f5dc41f6dd3ff7de3e"
    "f8df3cf9e03afbe138fce236fde334fee434fee535fee636fee838";

Colour colour_of_hex(std::uint32_t hex) {
  const auto channel = [hex](int shift) { return static_cast<float>((hex >> shift) & 0xff) / 255; };
  return {channel(16), channel(8), channel(0)};
}

}  // namespace

Colour class_colour(std::size_t index, const Theme& theme) {
  index %= class_colour_count;
  if (theme.kind != ThemeKind::grey)
    return colour_of_hex((theme.kind == ThemeKind::dark ? classes_on_dark : classes_on_white)[index]);
  // Steps of the golden ratio keep any first few greys well apart. All are lighter than the marks of a search.
  const float grey = 0.45F + 0.38F * std::fmod(0.618F * static_cast<float>(index), 1.0F);
  return {grey, grey, grey};
}

Colour published_colour(Ramp ramp, float share) {
  const char* digits =
      (ramp == Ramp::viridis ? viridis : cividis).data() + 6 * std::lround(255 * std::clamp(share, 0.0F, 1.0F));
  std::uint32_t hex = 0;
  std::from_chars(digits, digits + 6, hex, 16);
  return colour_of_hex(hex);
}

Colour ramp_colour(Ramp ramp, float share, const Theme& theme) {
  // The brightest yellow is also the query's.
  if (theme.kind != ThemeKind::grey)
    return published_colour(ramp, std::lerp(theme.kind == ThemeKind::dark ? 0.15F : 0.0F, 0.92F, share));
  const float grey = std::lerp(0.25F, 0.85F, share);
  return {grey, grey, grey};
}

}  // namespace nearwalk
