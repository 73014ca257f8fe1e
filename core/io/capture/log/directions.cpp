#include "core/io/capture/log/directions.h"

#include <algorithm>
#include <map>

#include "core/text/strings.h"
#include "core/text/utf8.h"

namespace mewlink::logs {
namespace {

struct Signs {
  Sureness sureness;
  std::string_view sent;
  std::string_view received;
};

constexpr auto word_signs = std::to_array<Signs>({
    {Sureness::plain,
     "tx txd xmit transmit transmitted transmitting send sends sent sending snd sendbuf senddata "
     "txbuf txdata outgoing outbound resend resending senden sende gesendet",
     "rx rxd recv recvd rcv rcvd receive receives received receiving recieve recieved recvbuf "
     "recvdata rxbuf rxdata incoming inbound empfangen empfang empfange"},
    {Sureness::role, "request req query ask asks asked command cmd master anfrage",
     "response resp rsp reply replies replied answer answers answered says confirmation antwort"},
    {Sureness::verb, "write writes writing written wrote wirte wr out output",
     "read reads reading rd got in input"},
});

/// Chinese and Japanese put no spaces between words. 发 and 收 alone are in sscom's logs.
constexpr auto script_signs = std::to_array<Signs>({
    {Sureness::plain, "发 發 送信 送出 传送", "收 受信"},
    {Sureness::role, "请求 請求 命令 要求 コマンド リクエスト",
     "响应 響應 应答 應答 返回 回复 応答 返信 レスポンス"},
    {Sureness::verb, "写 書込 書き込", "读 読込 読み込"},
    {Sureness::arrow, "→ ⇒ ⇨ » ▶", "← ⇐ ⇦ « ◀"},
});

using SignTable = std::map<std::string_view, DirectionHint, std::less<>>;

SignTable table_of(std::span<const Signs> all) {
  SignTable table;
  for (const auto& [sureness, sent, received] : all) {
    for (const std::string_view sign : split(sent, ' ')) {
      table[sign] = {Direction::sent, sureness};
    }
    for (const std::string_view sign : split(received, ' ')) {
      table[sign] = {Direction::received, sureness};
    }
  }
  return table;
}

bool is_upper(char one) {
  return one >= 'A' && one <= 'Z';
}

class Search {
 public:
  explicit Search(std::string_view text) : text_(text) {}

  DirectionHint best() {
    find_words();
    find_arrows();
    if (std::ranges::any_of(text_, [](char one) { return one < 0; })) {
      static const SignTable signs = table_of(script_signs);
      for (const auto& [sign, hint] : signs) {
        if (const std::size_t at = text_.rfind(sign); at != std::string_view::npos) {
          offer(hint, at + sign.size());
        }
      }
    }
    return best_;
  }

 private:
  void offer(DirectionHint hint, std::size_t end) {
    hint.end = end;
    if (std::pair(hint.sureness, hint.end) > std::pair(best_.sureness, best_.end)) {
      best_ = hint;
    }
  }

  bool is_followed_by_word(std::string_view word) const {
    const std::string_view rest = text_.substr(word.end() - text_.begin());
    return rest.starts_with(' ') && letter_size(rest.substr(1)) > 0;
  }

  void find_words() {
    static const SignTable signs = table_of(word_signs);
    const std::vector<std::string_view> words = words_in(text_);
    std::string before;
    for (const std::string_view& word : words) {
      std::string lower = lower_case(word);
      const auto sign = signs.find(lower);
      // "Bytes in:" is a direction, but not "frame in buffer" or "flushed before send".
      const bool is_preposition = (lower == "in" || lower == "out") && !is_upper(word.back()) &&
                                  (is_followed_by_word(word) || before == "timed");
      if (sign != signs.end() && !is_preposition && before != "before" && before != "after") {
        offer(sign->second, word.end() - text_.begin());
      }
      before = std::move(lower);
    }
  }

  /// Not so the brackets of a tag such as <debug>.
  void find_arrows() {
    for (std::size_t at = text_.find_first_of("<>"); at != std::string_view::npos;
         at = text_.find_first_of("<>", at + 1)) {
      const std::size_t next = text_.find_first_of("<> ", at + 1);
      if (text_[at] == '<' && next != std::string_view::npos && text_[next] == '>') {
        at = next;
      } else {
        offer({text_[at] == '>' ? Direction::sent : Direction::received, Sureness::arrow}, at + 1);
      }
    }
  }

  std::string_view text_;
  DirectionHint best_;
};

}  // namespace

std::size_t letter_size(std::string_view text) {
  if (text.empty() || text[0] >= 0) {
    return !text.empty() && (text[0] | 0x20) >= 'a' && (text[0] | 0x20) <= 'z' ? 1 : 0;
  }
  const std::string_view one = text.substr(0, utf8_length(text));
  const bool is_symbol = one < "À" || (one >= "\u2000" && one <= "\u303F") ||
                         (one >= "\uFF00" && one <= "\uFF65") || one == "\uFFFD";
  return is_symbol ? 0 : one.size();
}

std::vector<std::string_view> words_in(std::string_view text) {
  std::vector<std::string_view> words;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t start = at;
    while (const std::size_t size = letter_size(text.substr(at))) {
      // "onDataReceived" is three words, and so is "串口TX数据".
      const bool starts_word = at > start && ((is_upper(text[at]) && text[at - 1] >= 'a') ||
                                              (text[at] < 0) != (text[at - 1] < 0));
      if (starts_word) {
        break;
      }
      at += size;
    }
    if (at > start) {
      words.push_back(text.substr(start, at - start));
    } else {
      at += std::max<std::size_t>(utf8_length(text.substr(at)), 1);
    }
  }
  return words;
}

DirectionHint direction_in(std::string_view text) {
  return Search(text).best();
}

}  // namespace mewlink::logs
