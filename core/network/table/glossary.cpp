#include "core/network/table/glossary.h"

#include <algorithm>
#include <utility>

#include "core/text/strings.h"
#include "core/text/utf8.h"

namespace mewlink::table {
namespace {

struct Entry {
  std::string_view english;
  std::string_view others;  ///< With spaces between.
};

/// These are found inside a word too, since Japanese, Chinese and German join their words.
constexpr auto stems = std::to_array<Entry>({
    {"unit no", "局番 号機 號機 号机 站号 站號 局号 机号"},
    {"unit", "ユニット 单元 單元 teilnehmer einheit"},
    {"station", "ステーション ノード 局 站 节点 節點 stations station knoten"},
    {"slave", "スレーブ 子局 从站 從站 从机 slave"},
    {"master", "マスタ マスター 親局 主站 主机"},
    {"no", "番号 编号 編號 序号 号 nummer"},
    {"address", "アドレス 番地 地址 adresse"},
    {"name", "名称 名稱 名前 名 bezeichnung name"},
    {"machine", "機械 装置 設備 機器 设备 机器 机台 maschine anlage gerät gerÄt geraet"},
    {"link", "リンク 链接 鏈接 连接 koppel link"},
    {"relay", "リレー 继电器 繼電器 relais merker"},
    {"register", "レジスタ レジスター 寄存器 暫存器 register"},
    {"system register", "システムレジスタ 系统寄存器 systemregister"},
    {"send", "送信 发送 發送 sende"},
    {"receive", "受信 接收 empfangs"},
    {"start", "開始 先頭 开始 起始 首 start anfangs anfang beginn"},
    {"end", "終了 最終 末尾 结束 結束 终止"},
    {"size", "サイズ 容量 大小 größe grösse groesse"},
    {"words", "ワード数 ワード 字数 字 wörter worte wortanzahl"},
    {"count", "個数 数量 个数 点数 anzahl"},
    {"length", "長さ 长度 長度 länge laenge"},
    {"range", "範囲 范围 範圍"},
    {"area", "エリア 領域 区域 區域 区 bereichs bereich"},
    {"scan", "スキャン 扫描 掃描 zyklus"},
    {"time", "タイム 時間 时间 周期 zeit"},
    {"baud",
     "ボーレート 通信速度 伝送速度 波特率 通信速率 鮑率 baudrate übertragungsrate "
     "Übertragungsrate"},
    {"position", "位置 距離 距离 position entfernung"},
    {"cable", "ケーブル 电缆 線纜 线缆 kabel leitungs"},
    {"terminator",
     "終端抵抗 終端 终端电阻 终端 終端電阻 ターミネータ abschlusswiderstand abschluss "
     "terminierung"},
    {"terminal block", "端子台 端子 klemme"},
    {"max", "最大 höchste hoechste maximale"},
    {"block", "ブロック 块"},
    {"type", "機種 型式 形式 种类 型号 类型"},
    {"adapter", "アダプタ 适配器"},
    {"comment", "備考 コメント 备注 備註 注释 bemerkungen bemerkung kommentar"},
    {"total", "合計 合计 总计 小計 summe gesamt"},
    {"spare", "予備 空き 备用 reserve"},
    {"protocol", "プロトコル 协议 協議 protokoll"},
    {"format", "フォーマット 格式"},
    {"timeout", "タイムアウト 超时 逾時"},
    {"function", "ファンクションコード ファンクション 機能 功能码 功能 funktionscode funktion"},
    {"read", "読出し 読出 読み出し 読込 读取 读 lesen"},
    {"write", "書込み 書込 書き込み 写入 写 schreiben"},
    {"value", "値 值"},
    {"ms", "ミリ秒 毫秒"},
    {"us", "マイクロ秒 微秒"},
    {"s", "秒"},
    {"m", "メートル 米"},
    {"", "の"},
});

constexpr auto whole_words = std::to_array<Entry>({
    {"station", "stn sta node"},
    {"no", "nr num number"},
    {"address", "addr adr"},
    {"machine", "device equipment"},
    {"register", "reg regs registers"},
    {"relay", "relays"},
    {"start", "von ab begin beginning"},
    {"end", "ende bis"},
    {"count", "qty quantity"},
    {"length", "len"},
    {"position", "pos dist"},
    {"terminator", "term eol termination terminated terminating"},
    {"function", "fc func fn"},
    {"type", "typ model modell"},
    {"value", "wert"},
});

/// The longest stem that `word` starts with, and its English.
std::pair<std::size_t, std::string_view> stem_at(std::string_view word) {
  static const auto all = [] {
    std::vector<std::pair<std::string_view, std::string_view>> list;
    for (const auto& [english, others] : stems) {
      for (const std::string_view other : split(others, ' ')) {
        list.emplace_back(other, english);
      }
    }
    std::ranges::stable_sort(list, std::greater(),
                             [](const auto& one) { return one.first.size(); });
    return list;
  }();
  const auto found =
      std::ranges::find_if(all, [word](const auto& one) { return word.starts_with(one.first); });
  return found != all.end() ? std::pair(found->first.size(), found->second)
                            : std::pair(std::size_t{0}, std::string_view());
}

void add_whole(std::string_view word, Words& words) {
  const auto* entry = std::ranges::find_if(
      whole_words, [word](const Entry& one) { return has_any({std::string(word)}, one.others); });
  if (!word.empty()) {
    words.emplace_back(entry != whole_words.end() ? entry->english : word);
  }
}

/// An English word such as "starting" or "names" is left whole.
bool is_compound(std::string_view word) {
  if (std::ranges::any_of(word, [](char one) { return one < 0; })) {
    return true;
  }
  while (const std::size_t size = stem_at(word).first) {
    word.remove_prefix(size);
  }
  return word.empty() || has_any({std::string(word)}, "nr typ ende");
}

}  // namespace

Words english_words_of(std::string_view heading) {
  Words words;
  for (const std::string& whole : words_of(heading)) {
    std::string_view word = whole;
    for (std::size_t at = 0; at < word.size() && is_compound(whole);) {
      const auto [size, english] = stem_at(word.substr(at));
      if (size == 0) {
        at += std::max<std::size_t>(utf8_length(word.substr(at)), 1);
        continue;
      }
      add_whole(word.substr(0, at), words);
      for (const std::string_view part : split(english, ' ')) {
        add_whole(part, words);
      }
      word.remove_prefix(std::exchange(at, 0) + size);
    }
    add_whole(word, words);
  }
  return words;
}

}  // namespace mewlink::table
