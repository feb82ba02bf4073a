// What broadcast.cc and drive.cc share: the four access categories and their Poisson traffic.
#pragma once

#include <ns3/core-module.h>
#include <ns3/network-module.h>
#include <ns3/wifi-module.h>

#include <array>
#include <sstream>

namespace edca {

using namespace ns3;

constexpr int kCategories = 4;
constexpr std::array<uint8_t, kCategories> kPriority{6, 5, 0, 1};
constexpr std::array<AcIndex, kCategories> kQueue{AC_VO, AC_VI, AC_BE, AC_BK};

inline std::vector<double> Numbers(const std::string& list) {
  std::vector<double> numbers;
  std::stringstream in(list);
  for (std::string item; std::getline(in, item, ',');) numbers.push_back(std::stod(item));
  NS_ABORT_MSG_IF(numbers.size() != kCategories, "want four numbers: " << list);
  return numbers;
}

// Offer hands a device its next packet of a category, and schedules itself again after a gap.
using Offer = void (*)(Ptr<NetDevice> device, int ac, Ptr<ExponentialRandomVariable> gap);

// Each field lists a number for AC0 to AC3.
struct Categories {
  std::string rates, cwMin, cwMax, aifsn;

  void AddFlags(CommandLine& flags) {
    flags.AddValue("rates", "Poisson packets/s for AC0..AC3", rates);
    flags.AddValue("cwmin", "CWmin for AC0..AC3", cwMin);
    flags.AddValue("cwmax", "CWmax for AC0..AC3", cwMax);
    flags.AddValue("aifsn", "AIFSN for AC0..AC3", aifsn);
  }

  // Start sets the device's queues up and begins its traffic, just after the simulation has begun.
  void Start(Ptr<WifiNetDevice> device, Offer offer) const {
    Simulator::Schedule(MicroSeconds(1), [*this, device, offer] {
      for (int ac = 0; ac < kCategories; ac++) {
        auto queue = device->GetMac()->GetQosTxop(kQueue[ac]);
        queue->SetMinCw(Numbers(cwMin)[ac]);
        queue->SetMaxCw(Numbers(cwMax)[ac]);
        queue->SetAifsn(Numbers(aifsn)[ac]);
        if (Numbers(rates)[ac] == 0) continue;
        auto gap = CreateObjectWithAttributes<ExponentialRandomVariable>("Mean", DoubleValue(1 / Numbers(rates)[ac]));
        Simulator::Schedule(Seconds(gap->GetValue()), offer, device, ac, gap);
      }
    });
  }
};

inline Ptr<Packet> NewPacket(uint32_t payload, int ac) {
  auto packet = Create<Packet>(payload);
  SocketPriorityTag tag;
  tag.SetPriority(kPriority[ac]);
  packet->AddPacketTag(tag);
  return packet;
}

// ns-3.37 keeps a window that an internal collision doubled for as long as a queue only
// broadcasts, so its results drift with the run's length. EDCA resets it after each success.
inline void ResetWindow(Ptr<WifiMac> mac, const WifiConstPsduMap& psdus) {
  mac->GetQosTxop(psdus.begin()->second->GetHeader(0).GetQosTid())->ResetCw(0);
}

}  // namespace edca
