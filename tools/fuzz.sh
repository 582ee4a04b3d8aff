#!/usr/bin/env bash
# Fuzzes each parser of data files, configs and formulas under the address and undefined-behaviour sanitizers.
# usage: tools/fuzz.sh [SECONDS [TARGET...]]    SECONDS for each target, 3 unless given
# Needs a finished build/, for the model that configs refer to. The corpus and any finding stay in build/fuzz.
set -euo pipefail
cd "$(dirname "$0")/.."
seconds=${1:-3}
out=build/fuzz
mkdir -p "$out"/seeds/{tables,heading,config,override,scalar,formula}

flags=(-std=c++20 -O1 -gline-tables-only -D_GLIBCXX_ASSERTIONS -Wno-psabi -I. -Iinclude -Isrc
  "-fsanitize=fuzzer,address,undefined" -fno-sanitize-recover=all)

# compile NAME PATH...: as one translation unit, which reads the headers once.
compile() {
  local object=$out/$1.o unit=$out/$1.cpp
  shift
  [[ ! -f $object || -n $(find "$@" include tools/fuzz/targets.hpp -newer "$object" -print -quit) ]] || return 0
  find "$@" -name '*.cpp' | sort | sed 's/.*/#include "&"/' >"$unit"
  clang++ "${flags[@]}" -c "$unit" -o "$object"
}

compile data src/data tools/fuzz/{data_targets,main}.cpp &
compile config src/job/config \
  src/job/parameters/{constants,names,parameter_{checks,keys,spec},parse_parameters,relevance,slots}.cpp \
  tools/fuzz/config_targets.cpp
wait $!
compile formula src/numerics/expression tools/fuzz/formula_target.cpp
# The libraries hold the formulas' code too, in a batch with other sources. The instrumented copy comes first, and wins.
clang++ "${flags[@]}" "$out"/{data,config,formula}.o build/src/{physics,solver,numerics}/*.a \
  -Wl,--allow-multiple-definition -l:libgomp.so.1 -lsleef -lfmt -lyaml -lyaml-cpp -larchive -lz -lcrypto -o "$out/fuzz"

write_seeds() {
  local folder=$out/seeds/$1 count=0 seed
  for seed in "${@:2}"; do
    count=$((count + 1))
    printf '%b' "$seed" >"$folder/$count"
  done
}

cp tests/data/fixtures/* "$out/seeds/tables"
gzip -nc tests/data/fixtures/scatter.yoda >"$out/seeds/tables/scatter.yoda.gz"
tar -cf "$out/seeds/tables/record.tar" -b 1 -C tests/data/records submission
write_seeds tables 'x[0]=1, y[0]=7, ey[0]=1\n' 'y & value \\\\\n1 & 7 \\pm 1 \\\\\n' 'eta value\n1 7 +- 1 (stat)\n' \
  '4 1\n1 9\n' 'x1,x2,value\n1,1,4\n1,2,1\n2,2,9\n' '2,76 TeV'
cp configs/*.yaml "$out/seeds/config"
write_seeds override 'fit.starts=9' 'collisions.b=null' 'collisions.a.data.f.y=[0, 1]' \
  'parameters.T_hat@pion={min: 0.1, max: 486 MeV}' 'uncertainty={profile: a.N}' \
  'collisions.c.classes=[0-5, x]' 'collisions.c.properties.p.1=3' 'collisions.c.data.f.table=[1, null]' \
  'collisions.c.parameters.N=[{from: a, scale: A_target}, p * A]' 'collisions.a.y_shift=-y_b' \
  'scan.solver.M={from: 5, to: 20, count: 3, log: true}' 'scan={model.diffusivity: [null, 1 + y^2], fit: [{seed: 2}]}'
write_seeds heading 'rel. sys. err + [%]' 'pT_min (MeV/c)' 'dN/d|eta| x 10^{-3}' 'sys=x 1e-3' 'ETA=pT [MeV]' 'stat=total'
write_seeds scalar '22.76 TeV' '3a name' '4[-1, 1,0D+00]' '5y_b^3' '60,33 GeV2' '7.inf' '81e3' '9yes' ':Nelder-Mead' ';all'
write_seeds formula 'y*(1+(sqrt(y^2+m^2)/b)**(a/c))^-c*exp(-atan(y)/1e-1)' 'step(a-abs(y-.5))*log(max(0,1-y,b))' \
  'erf(sin(pi*y))+cos(y)/cosh(y)-min(sinh(y),tanh(a))' 'asinh(y)*acosh(y)+atanh(expm1(y))*log1p(y)' '2 × ln(y²)'

targets=("${@:2}")
if [[ ${#targets[@]} -eq 0 ]]; then
  listed=$("$out/fuzz")
  mapfile -t targets <<<"$listed"
fi
for target in "${targets[@]}"; do
  mkdir -p "$out/corpus/$target"
  seeds=$out/seeds/$target
  [[ -d $seeds ]] || seeds=$out/seeds/tables
  if ! RAPIDIFF_FUZZ_TARGET=$target "$out/fuzz" -seed=1 -print_funcs=0 -max_total_time="$seconds" -max_len=8192 -timeout=20 \
    -dict=tools/fuzz/words.dict -artifact_prefix="$out/$target-" "$out/corpus/$target" "$seeds" \
    >"$out/$target.log" 2>&1; then
    tail -n 50 "$out/$target.log"
    exit 1
  fi
  echo "$target: $(tail -n 1 "$out/$target.log")"
done
