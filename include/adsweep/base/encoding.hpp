#pragma once

#include <string>
#include <string_view>

namespace adsweep {

struct DecodedText {
  std::string text;    ///< UTF-8 with "\n" line ends, and no byte-order mark
  std::string notice;  ///< for the user, if the encoding had to be assumed
};

/// Reads a text file as editors and spreadsheets save it: UTF-8, UTF-16 or UTF-32, with any line
/// ends. Anything else is read as Windows-1252, with a notice. `source` names it in messages.
DecodedText decode_text(std::string_view bytes, std::string_view source);

}  // namespace adsweep
