# What the package napcore needs besides its shared library.

# Scripts import ::NAP::* into the global namespace, where the library's functions must not land.
namespace eval ::NAP {
    namespace export {*}[string map {::NAP:: {}} [info commands ::NAP::nap*]]
    namespace export nap_help nap_mpi
}
