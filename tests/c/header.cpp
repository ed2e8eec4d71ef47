// The header compiles on its own as C++, and its functions link with C names.

#include <hpprefix.h>

int main()
{
    return hpprefix_abi_version() == HPPREFIX_ABI_VERSION ? 0 : 1;
}
