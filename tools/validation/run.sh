#!/bin/bash
# Runs the campaigns of docs/validation.md: the shipped jobs, cut to what a workstation can do.
#
#     [LAUNCH=mpirun] tools/validation/run.sh QUENCH FOLDER [NAME]...
#
# Each writes FOLDER/NAME.h5, and resumes when it is run again. With no NAME, all are run.
set -euo pipefail
if [ $# -lt 2 ]; then
    echo "usage: $0 QUENCH FOLDER [NAME]..." >&2
    exit 2
fi
quench=$1 folder=$2
shift 2
jobs=$(dirname "$0")/../../jobs
read -ra launch <<<"${LAUNCH:-}"

# A name, a job, and the keys that differ from the job's.
campaigns='
narrow-well haxton-2015/fig6-7-8-narrow-well run.time=2e4 run.samples=200 run.replicas=2
one-step haxton-2015/fig6-7-8-narrow-well system.temperature=0.3 run.time=5e4 run.samples=500 run.replicas=2
wide-wells haxton-2015/fig8-10-11-wide-wells run.replicas=3
yield-map haxton-2015/fig4-9-12-yield-map model.lambda=[0.03,0.05,0.08,0.11,0.14,0.17,0.2,0.23,0.27,0.33,0.4,0.5] system.temperature=[0.18,0.22,0.26,0.3,0.34,0.38,0.42,0.46,0.5,0.54,0.58,0.62,0.66]
pathways haxton-2015/fig6-7-8-narrow-well system.temperature=[0.22,0.24,0.26] run.time=2e4 run.samples=200
crystals haxton-2015/fig5-crystals model.lambda=[0.1,0.2,0.27,0.33,0.4,0.5] system.temperature=[0.2,0.35,0.5,0.65,0.8] run.time=5e3 run.samples=20
binodals haxton-2015/fig1-small
slabs haxton-2015/fig1-gas-crystal model.lambda=[0.18,0.25,0.33] system.temperature=[0.58,0.61,0.69,0.81] run.sweeps=2e6 run.equilibrate=1e6 run.replicas=2
binodal haxton-2015/binodal
stokes haxton-2015/fig3-13-stokes
stokes-steps haxton-2015/fig13ab-steps system.edge=[2,4,6,8] method.step=[0.1,0.2,0.5]
stokes-angles haxton-2015/fig13c-angles system.edge=[2,4] method.angle=[0.1,0.2,0.5,1,2]
stokes-shares haxton-2015/fig13d-shares
lattice-gas whitelam-2009/fig6-7-lattice-gas model.side=128 system.density=0.1 run.sweeps=5e5 run.replicas=2
lattice-dense whitelam-2009/fig6-7-lattice-gas model.side=128 system.temperature=[0.1,0.2] run.sweeps=1e5 run.replicas=2
lattice-warm whitelam-2009/fig6-7-lattice-gas system.density=0.1 system.temperature=[0.333333333333,0.5] run.replicas=1
colloid-a whitelam-2009/fig8-colloid-a run.sweeps=6e5 run.replicas=3
colloid-b whitelam-2009/fig8-9-colloid-b run.sweeps=6e5 run.replicas=3
colloid-sizes whitelam-2009/fig8-9-colloid-b run.sweeps=1e5 run.samples=60 run.frames=60
large-colloids whitelam-2009/fig10-11-large-colloids run.sweeps=6e5 run.samples=6 run.frames=
capsid whitelam-2009/fig12-capsid-binding model.binding=[10,13,16,19,22] system.density=0.11 system.particles=240 method.max_cluster=1000 run.sweeps=1e6 run.samples=20 run.replicas=2
capsid-angles whitelam-2009/fig12-capsid-specificity model.binding=14 model.theta_max=[0.5,0.75,1,1.5,2,3] system.particles=240 method.max_cluster=1000 run.sweeps=1e6 run.samples=20 run.replicas=2
capsid-strong whitelam-2009/fig12-capsid-specificity model.binding=16 model.theta_max=[0.25,0.5,1,2] system.particles=240 method.max_cluster=1000 run.sweeps=1e6 run.samples=20 run.replicas=2
capsid-dilute whitelam-2009/fig12-capsid-binding model.binding=22 system.density=0.037 system.particles=240 method.max_cluster=1000 run.sweeps=1e6 run.samples=20 run.replicas=2
capsid-dynamics whitelam-2009/fig14-capsid-dynamics system.particles=240 run.sweeps=2e6 run.samples=20 run.replicas=8
growth ruzicka-2015/fig2-3-growth system.particles=500 run.time=6e4 run.samples=60 run.replicas=2
ripening ruzicka-2015/fig2-3-growth system.particles=500 method.type=spmc run.time=3e5 run.samples=60 run.replicas=4
repulsion ruzicka-2015/fig4-repulsion system.particles=500 run.time=6e4 run.samples=60 run.replicas=2
step ruzicka-2015/fig5-step system.particles=500 method.step=[0.1,0.2,0.3] run.time=1500 run.samples=40 run.replicas=4
dynamics castagnede-2024/fig2-dynamics
coexistence castagnede-2024/coexistence-small
coexistence-warm castagnede-2024/coexistence-warm
binary-md castagnede-2024/fig6b-binary-relaxation system.particles=1000 system.temperature=[0.1,0.01] run.time=250 run.equilibrate=50
binary-relaxation castagnede-2024/fig6b-binary-relaxation run.time=1500 run.equilibrate=500 run.replicas=2
binary-glass castagnede-2024/fig6a-binary-glass run.time=3000 run.equilibrate=1000 run.replicas=2
'

run() {
    local line words settings=() setting
    if ! line=$(grep -m 1 "^$1 " <<<"$campaigns"); then
        echo "$0: no campaign is named '$1'; choose from: $(names | xargs)" >&2
        exit 2
    fi
    read -ra words <<<"$line"
    for setting in "${words[@]:2}"; do
        settings+=(--set "$setting")
    done
    "${launch[@]}" "$quench" run "$jobs/${words[1]}.yaml" -o "$folder/$1.h5" "${settings[@]}"
}

names() {
    awk 'NF { print $1 }' <<<"$campaigns"
}

mkdir -p "$folder"
if [ $# = 0 ]; then
    mapfile -t all < <(names)
    set -- "${all[@]}"
fi
for name in "$@"; do
    run "$name"
done
