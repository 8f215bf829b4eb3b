# A start-up file for wish. Copy it to ~/.wishrc.

if {[file readable ~/.tclshrc]} {
    source ~/.tclshrc
}
package require nap
namespace import -force ::NAP::*
caps_nap_menu
