#include "core/io/windows/com_ports.h"

#include <algorithm>
#include <array>

#include "core/io/windows/win32.h"
#include "core/text/strings.h"

// It needs windows.h first.
#include <setupapi.h>

namespace mewlink::win32 {
namespace {

/// The last character stays zero.
using Text = std::array<wchar_t, 257>;
constexpr DWORD text_bytes = sizeof(Text) - sizeof(wchar_t);

using Key = std::unique_ptr<std::remove_pointer_t<HKEY>, decltype(&RegCloseKey)>;

std::string device_property(HDEVINFO devices, SP_DEVINFO_DATA& device, DWORD property) {
  Text text{};
  SetupDiGetDeviceRegistryPropertyW(devices, &device, property, nullptr,
                                    reinterpret_cast<BYTE*>(text.data()), text_bytes, nullptr);
  return narrow(text.data());
}

ComPort port_of(HDEVINFO devices, SP_DEVINFO_DATA& device) {
  HKEY opened =
      SetupDiOpenDevRegKey(devices, &device, DICS_FLAG_GLOBAL, 0, DIREG_DEV, KEY_QUERY_VALUE);
  if (opened == INVALID_HANDLE_VALUE) {
    return {};
  }
  const Key key(opened, RegCloseKey);
  Text name{};
  DWORD size = text_bytes;
  RegGetValueW(key.get(), nullptr, L"PortName", RRF_RT_REG_SZ, nullptr, name.data(), &size);
  ComPort port{com_name(narrow(name.data())), device_property(devices, device, SPDRP_FRIENDLYNAME),
               lower_case(device_property(devices, device, SPDRP_SERVICE))};
  port.description = port.description.substr(0, port.description.rfind(" (" + port.name + ")"));
  DWORD latency = 0;
  size = sizeof latency;
  if (RegGetValueW(key.get(), nullptr, L"LatencyTimer", RRF_RT_REG_DWORD, nullptr, &latency,
                   &size) == ERROR_SUCCESS) {
    port.latency = std::chrono::milliseconds(latency);
  }
  return port;
}

void add_described(std::vector<ComPort>& ports) {
  GUID kind{};
  DWORD kinds = 0;
  SetupDiClassGuidsFromNameW(L"Ports", &kind, 1, &kinds);
  HDEVINFO devices = kinds > 0 ? SetupDiGetClassDevsW(&kind, nullptr, nullptr, DIGCF_PRESENT)
                               : INVALID_HANDLE_VALUE;
  if (devices == INVALID_HANDLE_VALUE) {
    return;
  }
  SP_DEVINFO_DATA device{.cbSize = sizeof device};
  for (DWORD index = 0; SetupDiEnumDeviceInfo(devices, index, &device) != 0; ++index) {
    if (ComPort port = port_of(devices, device); !port.name.empty()) {
      ports.push_back(std::move(port));
    }
  }
  SetupDiDestroyDeviceInfoList(devices);
}

/// The virtual ports of serial servers are often in no class of devices.
void add_others(std::vector<ComPort>& ports) {
  HKEY opened = nullptr;
  if (RegOpenKeyExW(HKEY_LOCAL_MACHINE, LR"(HARDWARE\DEVICEMAP\SERIALCOMM)", 0, KEY_QUERY_VALUE,
                    &opened) != ERROR_SUCCESS) {
    return;
  }
  const Key key(opened, RegCloseKey);
  for (DWORD index = 0;; ++index) {
    Text device{};
    Text name{};
    DWORD device_size = device.size();
    DWORD name_size = text_bytes;
    if (RegEnumValueW(key.get(), index, device.data(), &device_size, nullptr, nullptr,
                      reinterpret_cast<BYTE*>(name.data()), &name_size) != ERROR_SUCCESS) {
      return;
    }
    const std::string port = com_name(narrow(name.data()));
    if (!port.empty() && std::ranges::count(ports, port, &ComPort::name) == 0) {
      const std::string path = narrow(device.data());
      ports.push_back({port, path.substr(path.rfind('\\') + 1)});
    }
  }
}

}  // namespace

std::vector<ComPort> com_ports() {
  std::vector<ComPort> ports;
  add_described(ports);
  add_others(ports);
  std::ranges::sort(ports, {},
                    [](const ComPort& port) { return std::pair(port.name.size(), port.name); });
  return ports;
}

}  // namespace mewlink::win32
