#pragma once

#include "adsweep/store/formats.hpp"

namespace adsweep::store {

/// Text, Markdown or LaTeX.
void write_for_people(std::ostream& out, const Table& table, Format format);

}  // namespace adsweep::store
