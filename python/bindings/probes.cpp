// Non-local probes of one state.

#include "adsweep/tuning/probe.hpp"
#include "arguments.hpp"

namespace adsweep::python {
namespace {

/// The verdict, the tables of an adsweep.Probes, and the message of each cause.
py::tuple probe(const Definition& state, const std::vector<std::string>& kinds,
                const std::vector<double>& lengths, const std::vector<double>& times,
                const std::string& lapse, const Numbers& settings) {
  std::vector<probes::Request> requests;
  requests.reserve(kinds.size());
  for (const std::string& kind : kinds) {
    requests.push_back({probes::parse_kind(kind), lengths, times});
  }
  const tuning::Probed found =
      read_bulk(state, lapse, settings, [&](const auto& own, const tuning::Options& options) {
        return tuning::probe(own, requests, options);
      });
  py::dict messages;
  for (const probes::CauseInfo& info : probes::cause_infos) {
    messages[to_str(info.name)] = to_str(info.message);
  }
  return py::make_tuple(to_verdict(found.accuracy), to_table(found.points),
                        to_table(found.surfaces), to_table(found.series), messages);
}

}  // namespace

void bind_probes(py::module_& module) { module.def("probe", probe); }

}  // namespace adsweep::python
