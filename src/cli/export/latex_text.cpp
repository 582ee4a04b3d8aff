#include "cli/export/latex_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace rapidiff::cli {
namespace {

/// The mathematics for the symbol at the front of `text`, which pdflatex would refuse. Else null.
const std::pair<const std::string_view, const char*>* symbol_at(std::string_view text) {
  static const std::map<std::string_view, const char*> symbols = {
      {"α", "\\alpha"},  {"β", "\\beta"},   {"γ", "\\gamma"}, {"δ", "\\delta"},   {"ε", "\\epsilon"},
      {"η", "\\eta"},    {"θ", "\\theta"},  {"κ", "\\kappa"}, {"λ", "\\lambda"},  {"μ", "\\mu"},
      {"ν", "\\nu"},     {"π", "\\pi"},     {"ρ", "\\rho"},   {"σ", "\\sigma"},   {"τ", "\\tau"},
      {"φ", "\\phi"},    {"χ", "\\chi"},    {"ψ", "\\psi"},   {"ω", "\\omega"},   {"Δ", "\\Delta"},
      {"Λ", "\\Lambda"}, {"Ξ", "\\Xi"},     {"Σ", "\\Sigma"}, {"Υ", "\\Upsilon"}, {"Ω", "\\Omega"},
      {"⟨", "\\langle"}, {"⟩", "\\rangle"}, {"⁺", "^+"},      {"⁻", "^-"},        {"−", "-"},
      {"√", "\\surd"}};
  const auto symbol =
      std::ranges::find_if(symbols, [&](const auto& each) { return text.starts_with(each.first); });
  return symbol == symbols.end() ? nullptr : &*symbol;
}

}  // namespace

std::string latex_text(std::string_view text) {
  static const std::map<char, const char*> commands = {{'\\', "\\textbackslash{}"},
                                                       {'~', "\\textasciitilde{}"},
                                                       {'^', "\\textasciicircum{}"},
                                                       {'<', "\\textless{}"},
                                                       {'>', "\\textgreater{}"},
                                                       {'|', "\\textbar{}"},
                                                       {'[', "{[}"},
                                                       {'*', "{*}"}};
  std::string escaped;
  for (; !text.empty(); text.remove_prefix(1)) {
    const char c = text[0];
    if (const auto* symbol = symbol_at(text)) {
      escaped += fmt::format("\\ensuremath{{{}}}", symbol->second);
      text.remove_prefix(symbol->first.size() - 1);
    } else if (const auto command = commands.find(c); command != commands.end()) {
      escaped += command->second;
    } else {
      if (std::string_view("#$%&_{}").find(c) != std::string_view::npos) escaped += '\\';
      escaped += static_cast<unsigned char>(c) < ' ' || c == '\x7F' ? ' ' : c;
    }
  }
  return escaped;
}

std::string latex_number(double value, int digits) {
  if (std::isinf(value)) return value > 0 ? "\\infty" : "-\\infty";
  std::string text = fmt::format("{:.{}g}", value, digits);
  const auto exponent = text.find('e');
  if (exponent == text.npos) return text;
  return fmt::format("{} \\times 10^{{{}}}", text.substr(0, exponent), std::stoi(text.substr(exponent + 1)));
}

// 0.996 rounds up to 1.0, which has its second digit one place further left.
Rounding::Rounding(double error) : place_(static_cast<int>(std::floor(std::log10(error / 0.995))) - 1) {}

std::string Rounding::operator()(double value) const {
  const double step = std::pow(10.0, place_);
  const double rounded = std::round(value / step) * step + 0.0;
  if (std::abs(place_) > 7) return latex_number(rounded, 12);
  return fmt::format("{:.{}f}", rounded, std::max(-place_, 0));
}

std::string with_error(double value, double error) {
  if (!(error > 0) || !std::isfinite(error)) return latex_number(value, 6);
  const Rounding round(error);
  return round(value) + " \\pm " + round(error);
}

}  // namespace rapidiff::cli
