#pragma once

// The calls on libpcap that differ between systems. They throw a UserError, and what they return is
// closed with pcap_close().

#include <span>

#include "core/io/files.h"
#include "core/line/time.h"

struct pcap;

namespace mewlink::native {

/// It stamps in nanoseconds. `buffer` must outlive it.
pcap* open_pcap_file(File file, const std::string& name, std::span<char> buffer);

pcap* open_interface(const std::string& name, std::optional<int> port);
void wait_for_packets(pcap& listener, Duration timeout);

}  // namespace mewlink::native
