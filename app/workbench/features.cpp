#include "app/workbench/workbench.h"

namespace nearwalk {

// Each add_NAME is in NAME.cpp, in the folder of its subject.
void add_file_menu(Workbench&);
void add_export_menu(Workbench&);
void add_search_menu(Workbench&);
void add_view_menu(Workbench&);
void add_search_panel(Workbench&);
void add_diagnosis_panel(Workbench&);
void add_theory_panel(Workbench&);
void add_experiments_window(Workbench&);
void add_code_panel(Workbench&);
void add_lesson_panel(Workbench&);
void add_reduction_panel(Workbench&);
void add_help_menu(Workbench&);

void add_features(Workbench& workbench) {
  // In the order of the tabs, and of the menus' items.
  add_file_menu(workbench);
  add_export_menu(workbench);
  add_search_menu(workbench);
  add_view_menu(workbench);
  add_search_panel(workbench);
  add_diagnosis_panel(workbench);
  add_theory_panel(workbench);
  add_experiments_window(workbench);
  add_lesson_panel(workbench);
  add_code_panel(workbench);
  add_reduction_panel(workbench);
  add_help_menu(workbench);
}

}  // namespace nearwalk
