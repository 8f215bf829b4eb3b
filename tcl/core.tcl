# What the package napcore needs besides its shared library.

# Scripts import ::NAP::* into the global namespace, so only names of this form are exported.
namespace eval ::NAP {
    namespace export nap nap_*
}
